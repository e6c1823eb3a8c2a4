"""An IFC 4.3 file in metres, with ids that depend on what an object is, not on when it was made."""

import uuid
from collections.abc import Mapping, Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.guid

from softground import __version__
from softground_gateway.language.text import one_line
from softground_gateway.language.units import split_unit

Entity = Any
Xyz = tuple[float, float, float]

# Permanent: changing it changes every id in every customer's model.
_NAMESPACE = uuid.UUID("6f1d0c52-8a3e-4b57-9c14-2d7be5a90f63")
_UNITS = {
    "LENGTHUNIT": "METRE",
    "AREAUNIT": "SQUARE_METRE",
    "VOLUMEUNIT": "CUBIC_METRE",
    "PLANEANGLEUNIT": "RADIAN",
    "PRESSUREUNIT": "PASCAL",
}
_MEASURES = {"m": "IfcLengthMeasure", "m²": "IfcAreaMeasure", "m³": "IfcVolumeMeasure"}
_LONGEST_LABEL = 255


class Model:
    """One project with one site. A `key` names an object for good; its id follows from it."""

    def __init__(self, key: str, name: str, notes: Sequence[str]) -> None:
        self._file = ifcopenshell.file(schema="IFC4X3")
        self.new = self._file.create_entity
        header = self._file.header
        header.file_description.description = ("ViewDefinition [ReferenceView]",)
        header.file_name.originating_system = f"Softground - Softground - {__version__}"
        name = one_line(name, _LONGEST_LABEL)
        self._keys: dict[int, str] = {}
        self._styles: dict[str, Entity] = {}
        self._contained: list[Entity] = []
        self._context = self.new(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            Precision=1e-5,
            WorldCoordinateSystem=self._axes((0, 0, 0)),
        )
        self._body = self.new(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self._context,
            TargetView="MODEL_VIEW",
        )
        self._units = [self.new("IfcSIUnit", UnitType=k, Name=unit) for k, unit in _UNITS.items()]
        project = self._rooted(
            "IfcProject",
            f"project/{key}",
            Name=name,
            Description=one_line(" ".join(notes)) or None,
            RepresentationContexts=[self._context],
            UnitsInContext=self.new("IfcUnitAssignment", self._units),
        )
        origin = self.new("IfcLocalPlacement", None, self._axes((0, 0, 0)))
        self.site = self._rooted("IfcSite", f"site/{key}", Name=name, ObjectPlacement=origin)
        self.aggregate(project, [self.site])

    def georeference(self, east: float, north: float, **crs: str | None) -> None:
        """Put the model's origin on a map grid; `crs` holds attributes of `IfcProjectedCRS`."""
        labels = {name: text and one_line(text, _LONGEST_LABEL) for name, text in crs.items()}
        target = self.new("IfcProjectedCRS", MapUnit=self._units[0], **labels)
        self.new("IfcMapConversion", self._context, target, east, north, 0.0, 1.0, 0.0, 1.0)

    def element(
        self,
        kind: str,
        key: str,
        name: str,
        at: Xyz,
        solids: Sequence[Entity],
        parent: Entity = None,
        **attributes: Any,
    ) -> Entity:
        """An element at `at` from its parent, which is the site unless it is part of another."""
        placement = self.new(
            "IfcLocalPlacement", (parent or self.site).ObjectPlacement, self._axes(at)
        )
        element = self._rooted(
            kind, key, Name=one_line(name, _LONGEST_LABEL), ObjectPlacement=placement, **attributes
        )
        if solids:
            body = self.new("IfcShapeRepresentation", self._body, "Body", "SweptSolid", solids)
            element.Representation = self.new("IfcProductDefinitionShape", Representations=[body])
        if not parent:
            self._contained.append(element)
        return element

    def aggregate(self, whole: Entity, parts: Sequence[Entity]) -> None:
        if parts:
            key = f"{self._keys[whole.id()]}/parts"
            self._rooted("IfcRelAggregates", key, RelatingObject=whole, RelatedObjects=parts)

    def cylinder(self, diameter: float, length: float, colour: str) -> Entity:
        """Hanging down from the element's origin."""
        profile = self.new("IfcCircleProfileDef", "AREA", Radius=diameter / 2)
        return self._solid(profile, length, colour)

    def block(self, side: float, length: float, colour: str) -> Entity:
        """Square in plan, hanging down from the element's origin."""
        profile = self.new("IfcRectangleProfileDef", "AREA", XDim=side, YDim=side)
        return self._solid(profile, length, colour)

    def values(self, values: Mapping[str, Any], origins: Mapping[str, str] = {}) -> list[Entity]:
        """Properties named as the API's fields, whose names end in their units."""
        properties = []
        for name, value in values.items():
            if isinstance(value, bool):
                kind = "IfcBoolean"
            elif isinstance(value, int | float):
                kind, value = _MEASURES.get(split_unit(name)[1] or "", "IfcReal"), float(value)
            elif isinstance(value, str):
                kind = "IfcText"
            else:
                continue
            properties.append(self.single(name, kind, value, origins.get(name)))
        return properties

    def single(self, name: str, kind: str, value: Any, origin: str | None = None) -> Entity:
        value = one_line(value) if isinstance(value, str) else value
        return self.new(
            "IfcPropertySingleValue", name, origin and one_line(origin), self.new(kind, value)
        )

    def choice(self, name: str, value: str) -> Entity:
        return self.new("IfcPropertyEnumeratedValue", name, None, [self.new("IfcLabel", value)])

    def curve(self, name: str, x: Sequence[float], y: Sequence[float]) -> Entity:
        points = dict(zip(x, y, strict=True))  # The schema wants the x values unique.
        xs = [self.new("IfcReal", float(value)) for value in points]
        ys = [self.new("IfcReal", float(value)) for value in points.values()]
        return self.new("IfcPropertyTableValue", name, None, xs, ys)

    def describe(self, element: Entity, name: str, properties: Sequence[Entity]) -> None:
        if properties:
            self._define(element, "IfcPropertySet", name, HasProperties=properties)

    def measure(self, element: Entity, name: str, **quantities: tuple[str, float]) -> None:
        """Each quantity is its kind (`Length`, `Area` or `Volume`) and its value."""
        made = [
            self.new(f"IfcQuantity{kind}", quantity, None, None, float(value))
            for quantity, (kind, value) in quantities.items()
        ]
        self._define(
            element,
            "IfcElementQuantity",
            name,
            MethodOfMeasurement="BaseQuantities",
            Quantities=made,
        )

    def content(self) -> bytes:
        self._rooted(
            "IfcRelContainedInSpatialStructure",
            f"{self._keys[self.site.id()]}/elements",
            RelatedElements=self._contained,
            RelatingStructure=self.site,
        )
        return self._file.to_string().encode()

    def _define(self, element: Entity, kind: str, name: str, **attributes: Any) -> None:
        key = f"{self._keys[element.id()]}/{name}"
        definition = self._rooted(kind, key, Name=name, **attributes)
        self._rooted(
            "IfcRelDefinesByProperties",
            f"{key}/relation",
            RelatedObjects=[element],
            RelatingPropertyDefinition=definition,
        )

    def _rooted(self, kind: str, key: str, **attributes: Any) -> Entity:
        guid = ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, key).hex)
        entity = self.new(kind, GlobalId=guid, **attributes)
        self._keys[entity.id()] = key
        return entity

    def _axes(self, at: Xyz) -> Entity:
        return self.new("IfcAxis2Placement3D", self.new("IfcCartesianPoint", [*map(float, at)]))

    def _solid(self, profile: Entity, length: float, colour: str) -> Entity:
        down = self.new("IfcDirection", (0.0, 0.0, -1.0))
        solid = self.new("IfcExtrudedAreaSolid", profile, None, down, float(length))
        if colour not in self._styles:
            rgb = self.new(
                "IfcColourRgb", None, *(part / 255 for part in bytes.fromhex(colour[1:]))
            )
            shading = self.new("IfcSurfaceStyleShading", rgb, 0.0)
            self._styles[colour] = self.new("IfcSurfaceStyle", colour, "BOTH", [shading])
        self.new("IfcStyledItem", solid, [self._styles[colour]])
        return solid
