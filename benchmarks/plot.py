"""The plot of docs/performance.md."""

from pathlib import Path


def save_plot(path: Path, speedups: dict[str, tuple[float, float]]) -> None:
    """For each model: mCRL2's time over ours, for the whole run and for the minimisation."""
    from matplotlib import pyplot  # only those who ask for the plot need it

    pyplot.rcParams["svg.fonttype"] = "none"
    figure, axes = pyplot.subplots(figsize=(7, 4.6), layout="constrained")
    for series, label in enumerate(("whole run", "minimisation alone")):
        places = [place + 0.4 * series - 0.2 for place in range(len(speedups))]
        axes.barh(places, [pair[series] for pair in speedups.values()], 0.38, label=label)
    axes.set_yticks(range(len(speedups)), list(speedups))
    axes.invert_yaxis()
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set_xlabel("mCRL2's time over cpa's, strong bisimulation")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None})
