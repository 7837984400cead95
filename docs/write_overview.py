"""Draws the README's picture. Run it as ``python docs/write_overview.py``."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.image import imread

import mdd.analysis as ra

DOCS = Path(__file__).parent


def main() -> None:
    plant = ra.load(DOCS.parent / "examples" / "plant.toml")
    figure = Figure((11, 4.7), dpi=130, layout="constrained")
    panels = figure.subplot_mosaic("dl;dr;dr", width_ratios=[1.6, 1])
    drawing = ra.draw(plant, title="", highlight={"grid": 0, "p1": "slow", "p2": 1})
    panels["d"].imshow(imread(io.BytesIO(drawing.pipe("png"))))
    panels["d"].set_axis_off()
    panels["d"].set_anchor("N")
    panels["d"].set_title("A plant as a diagram, with the path of one state")
    ra.plot_levels(plant, ax=panels["l"]).set_title("How likely each level is")
    ra.plot_changes(plant, ax=panels["r"]).set_title("Which step causes which fall")
    figure.savefig(DOCS / "images" / "overview.png")


if __name__ == "__main__":
    main()
