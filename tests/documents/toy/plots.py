from softground_gateway.documents.formats import canvas


def thrust(calculation):
    def draw(figure):
        axes, answer = figure.subplots(), calculation.answer
        axes.plot(answer["force_kn_per_m"], answer["depth_m"])
        canvas.name_axes(axes, calculation, "force_kn_per_m", "depth_m")

    yield canvas.Plot(calculation.say("Thrust with depth"), draw)
