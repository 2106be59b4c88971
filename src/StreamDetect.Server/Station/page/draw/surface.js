import { h } from "../lib/dom.js";

const COLOUR_NAMES = /** @type {const} */ ([
  "panel",
  "line",
  "text",
  "text-dim",
  "accent",
  "medium",
  "left",
  "right",
  "midline",
]);

/** @typedef {Record<(typeof COLOUR_NAMES)[number], string>} Colours */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

/** @type {WeakMap<Element, Surface>} */
const surfaceOfCanvas = new WeakMap();

/** A canvas that is drawn in CSS pixels, holds one pixel for each of the screen's, and follows the theme. */
export class Surface {
  width = 0;
  height = 0;
  ratio = 1;
  colours = /** @type {Colours} */ ({});
  #family = "sans-serif";
  #draw;

  /**
   * @param {string} className
   * @param {() => void} draw
   */
  constructor(className, draw) {
    this.canvas = h("canvas", { class: `surface ${className}`, role: "img" });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.#draw = draw;
    surfaceOfCanvas.set(this.canvas, this);
    new ResizeObserver(() => this.refit()).observe(this.canvas);
  }

  /** @param {string} words What the picture shows, for those who cannot see it. */
  describe(words) {
    if (this.canvas.getAttribute("aria-label") !== words) {
      this.canvas.setAttribute("aria-label", words);
    }
  }

  refit() {
    const box = this.canvas.getBoundingClientRect();
    this.ratio = devicePixelRatio;
    this.canvas.width = Math.round(box.right * this.ratio) - Math.round(box.left * this.ratio);
    this.canvas.height = Math.round(box.bottom * this.ratio) - Math.round(box.top * this.ratio);
    this.width = this.canvas.width / this.ratio;
    this.height = this.canvas.height / this.ratio;

    const style = getComputedStyle(this.canvas);
    this.colours = /** @type {Colours} */ ({});
    for (const name of COLOUR_NAMES) {
      this.colours[name] = style.getPropertyValue(`--${name}`).trim();
    }
    this.#family = style.fontFamily;
    this.paint();
  }

  paint() {
    if (this.width > 0 && this.height > 0) {
      this.pen.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
      this.pen.clearRect(0, 0, this.width, this.height);
      this.#draw();
    }
  }

  /** @param {number} length */
  snap(length) {
    return Math.round(length * this.ratio) / this.ratio;
  }

  /**
   * Fills whole screen pixels, and at least one each way, so that it also draws crisp lines.
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @param {string} colour
   */
  fill(x, y, width, height, colour, opacity = 1) {
    const [left, top, thinnest] = [this.snap(x), this.snap(y), 1 / this.ratio];
    this.pen.fillStyle = colour;
    this.pen.globalAlpha = opacity;
    this.pen.fillRect(
      left,
      top,
      Math.max(thinnest, this.snap(x + width) - left),
      Math.max(thinnest, this.snap(y + height) - top),
    );
    this.pen.globalAlpha = 1;
  }

  /**
   * @param {Box} box
   * @param {number} y
   * @param {string} colour
   */
  dashAcross(box, y, colour) {
    for (let x = 0; x < box.width; x += 8) {
      this.fill(box.x + x, y, Math.min(4, box.width - x), 1, colour);
    }
  }

  /**
   * @param {string} words
   * @param {number} x
   * @param {number} y The middle of the line.
   * @param {{ colour?: string, align?: CanvasTextAlign, bold?: boolean, backed?: boolean, widest?: number }} [style]
   */
  write(words, x, y, { colour = this.colours["text-dim"], align = "left", bold, backed, widest } = {}) {
    this.pen.font = `${bold ? 600 : 400} 11px ${this.#family}`;
    this.pen.textAlign = align;
    this.pen.textBaseline = "middle";
    if (backed) {
      const { width } = this.pen.measureText(words);
      const left = x - (align === "left" ? 0 : align === "right" ? width : width / 2);
      this.fill(left - 3, y - 8, width + 6, 15, this.colours.panel, 0.88);
    }
    this.pen.fillStyle = colour;
    this.pen.fillText(words, this.snap(x), this.snap(y), widest);
  }

  /**
   * @param {Box} box
   * @param {() => void} draw
   */
  within(box, draw) {
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(this.snap(box.x), this.snap(box.y), this.snap(box.width), this.snap(box.height));
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  /** @param {MouseEvent} event */
  pointerX(event) {
    return event.clientX - this.canvas.getBoundingClientRect().left;
  }
}

// Canvases are looked up in the page, so that no listener keeps a closed view alive.
function refitSurfaces() {
  for (const canvas of document.querySelectorAll("canvas")) {
    surfaceOfCanvas.get(canvas)?.refit();
  }
}

function followPixelRatio() {
  const refit = () => {
    refitSurfaces();
    followPixelRatio();
  };
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", refit, { once: true });
}

followPixelRatio();
addEventListener("themechange", refitSurfaces);
for (const query of ["(prefers-color-scheme: dark)", "print"]) {
  matchMedia(query).addEventListener("change", refitSurfaces);
}
