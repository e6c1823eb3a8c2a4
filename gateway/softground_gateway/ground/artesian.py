"""An artesian head under the lowest clay, which lowers the effective overburden."""

from itertools import takewhile

from softground.messages import Message
from softground_gateway.ground.design import GroundDesign
from softground_gateway.ground.layers import Column
from softground_gateway.ground.seams import Continuity, base_drainage, find_seams


def set_artesian_head(column: Column, design: GroundDesign, continuity: Continuity) -> None:
    """As in a settlement request, the head is lost evenly through the clay below the water table,
    up to the first soil that drains."""
    own = column.own.artesian_head_m
    head_m = design.artesian_head_m if own is None else own
    clays = [layer for layer in column.layers if layer.compressible]
    if not (head_m and clays):
        return
    if base_drainage(column, column.own.drainage or design.drainage) == "top":
        message = Message(
            "The artesian head is left out here, as no draining soil lies under the lowest clay."
            " Set drainage to both if there is an aquifer."
        )
        column.notes.warn("artesian_head_left_out", message)
        return
    lenses = [seam for seam in find_seams(column, continuity) if not seam.drains]
    aquitard = takewhile(
        lambda x: x.compressible or any(one.top_m < x.depth_m < one.bottom_m for one in lenses),
        column.layers[column.layers.index(clays[-1]) :: -1],
    )
    column.artesian_head_m = head_m
    column.aquitard_m = [
        (max(layer.top_m, column.water_table_m), layer.bottom_m)
        for layer in aquitard
        if layer.compressible and layer.bottom_m > column.water_table_m
    ]
