"""Reads numbers back from the SVG of a plot, by its own tics and colour bars, as a person would."""

import base64
import io
import re
import subprocess
from dataclasses import dataclass
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
from PIL import Image

NUMBER = r"-?[\d.]+(?:e[-+]\d+)?"


def plot(*words, stdin=None, status=0):
    """Runs fd-diag plot and returns its messages, of which a success with -o has none."""
    done = subprocess.run(
        ["fd-diag", "plot", *map(str, words)], input=stdin, capture_output=True, check=False
    )
    assert done.returncode == status, done.stderr
    assert status != 0 or not done.stderr, done.stderr
    return done.stderr.decode()


def draw(folder, *words, stdin=None):
    plot(*words, "-o", folder / "plot.svg", stdin=stdin)
    return Svg(folder / "plot.svg")


def numbers(text):
    return [float(number) for number in re.findall(NUMBER, text)]


@dataclass
class Raster:
    rgb: np.ndarray
    x: np.ndarray  # of each column in the picture
    y: np.ndarray


class Svg:
    """x_axes, y_axes and bar_axes hold functions from a place in the picture to the number on that axis."""

    def __init__(self, path):
        self.root = ElementTree.parse(path).getroot()
        self.texts, self.rasters, tics = [], [], []
        mark = anchor = None
        for node in self.root.iter():
            tag = node.tag.split("}")[1]
            anchor = node.get("text-anchor", anchor)
            if tag == "path":
                mark = numbers(node.get("d"))[-2:]
            elif tag == "image":
                self.rasters.append(self._raster(node))
            elif tag == "text":
                text = "".join(node.itertext()).strip().replace("\u2060", "").replace("\u200b", "")
                self.texts.append(text)
                tics.append((anchor if re.fullmatch(NUMBER, text) else None, mark, text))
        axes = {"middle": [], "end": [], "start": []}
        for side, group in groupby(tics, key=lambda tic: tic[0]):
            pairs = [(mark[side != "middle"], float(text)) for _, mark, text in group if side]
            if len(pairs) > 1:
                axes[side].append(np.polynomial.Polynomial.fit(*np.transpose(pairs), 1))
        self.x_axes, self.y_axes, self.bar_axes = axes.values()

    @staticmethod
    def _raster(node):
        data = node.get("{http://www.w3.org/1999/xlink}href").split(",")[1]
        rgb = np.array(Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB"), dtype=int)
        x, y, width, height = (float(node.get(name)) for name in ("x", "y", "width", "height"))
        rows, columns = rgb.shape[:2]
        return Raster(
            rgb, x + width * (np.arange(columns) + 0.5) / columns, y + height * (np.arange(rows) + 0.5) / rows
        )

    def curve(self, colour="  0, 114, 178"):
        """The pieces of the first panel's curve, each as its x and y."""
        pieces = []
        for node in self.root.iter("{http://www.w3.org/2000/svg}path"):
            if node.get("stroke") == f"rgb({colour})":
                for piece in node.get("d").split("M")[1:]:
                    x, y = np.reshape(numbers(piece), (-1, 2)).T
                    pieces.append((self.x_axes[0](x), self.y_axes[0](y)))
        return pieces

    def line(self):
        return np.concatenate(self.curve(), axis=1)

    def values(self, x, y, panel=0):
        """What the last colour bar says of the panel's pixels at these points."""
        image, bar = self.rasters[panel], self.rasters[-1]
        columns = np.abs(self.x_axes[panel](image.x) - np.reshape(x, (-1, 1))).argmin(axis=1)
        rows = np.abs(self.y_axes[0](image.y) - np.reshape(y, (-1, 1))).argmin(axis=1)
        distance = np.abs(image.rgb[rows, columns][:, None] - bar.rgb[:, 0]).sum(axis=2)
        return self.bar_axes[-1](bar.y[distance.argmin(axis=1)])

    def coloured(self):
        """x and y of the first panel's pixels that are not white."""
        image = self.rasters[0]
        rows, columns = np.nonzero(image.rgb.min(axis=2) < 255)
        return self.x_axes[0](image.x[columns]), self.y_axes[0](image.y[rows])
