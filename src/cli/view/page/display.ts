/** The place, the zoom and the window, which both panels share. */
import { type NVImage, SLICE_TYPE } from "@niivue/niivue"
import type { State, Volume } from "../protocol.ts"
import { brief, byId, setText } from "./dom.ts"
import { Panel } from "./panel.ts"

type Point = [number, number, number]

/** With fewer slices, the other two planes would be mere strips. */
const DEEP = 16
/** By the axis of the patient that is normal to them. */
const PLANES = [SLICE_TYPE.SAGITTAL, SLICE_TYPE.CORONAL, SLICE_TYPE.AXIAL]

const [slice, frame, width, level, zoom, planes] = ["slice", "frame", "window", "level", "zoom", "planes"].map((id) =>
  byId<HTMLInputElement>(id),
)

/** The axis of the display along which the image's own slices follow each other. */
const normalOf = ({ permRAS }: NVImage): number => permRAS!.findIndex((axis) => Math.abs(axis) === 3)

const lengthsOf = ({ dimsRAS }: NVImage): Array<number> => dimsRAS!.slice(1, 4)

const voxelAt = (image: NVImage, place: Point): Array<number> =>
  lengthsOf(image).map((n, axis) => Math.max(0, Math.min(n - 1, Math.floor(place[axis] * n))))

/** The array's own indices of a voxel of the display. */
const indicesOf = (image: NVImage, voxel: ReadonlyArray<number>): Array<number> =>
  [1, 2, 3].map((own) => {
    const axis = image.permRAS!.findIndex((each) => Math.abs(each) === own)
    return image.permRAS![axis] > 0 ? voxel[axis] : lengthsOf(image)[axis] - 1 - voxel[axis]
  })

export class Display {
  private readonly panels = (["left", "right"] as const).map((side) => new Panel(side, (panel) => this.loaded(panel)))
  /** The crosshair, as shares of the volume. */
  private place: Point = [0.5, 0.5, 0.5]
  private pan: Point = [0, 0, 0]
  private shape = ""
  /** On one plane the crosshair shows only once it has been moved. */
  private pointed = false
  private state: State | undefined

  constructor() {
    for (const input of [frame, width, level, planes]) input.addEventListener("input", () => this.draw())
    zoom.addEventListener("input", () => this.zoomTo(zoom.valueAsNumber))
    slice.addEventListener("input", () => this.moveTo(normalOf(this.lead!), slice.valueAsNumber))
    byId("reset").addEventListener("click", () => {
      width.value = level.value = "0"
      this.zoomTo(0)
    })
    for (const panel of this.panels) this.listenTo(panel)
  }

  update(state: State): void {
    this.state = state
    for (const panel of this.panels) panel.update(state)
  }

  /** The image by which the controls count. K-space may have other lengths. */
  private get lead(): NVImage | undefined {
    return (
      this.panels.find(({ volume }) => volume && volume.kind !== "kspace") ?? this.panels.find(({ image }) => image)
    )?.image
  }

  private listenTo(panel: Panel): void {
    const { nv, canvas } = panel
    nv.onLocationChange = () => {
      this.place = [...nv.scene.crosshairPos] as Point
      this.draw()
    }
    canvas.addEventListener("mousemove", ({ buttons, offsetX, offsetY }) => {
      if (buttons) return void requestAnimationFrame(() => this.follow(panel))
      const place = nv.canvasPos2frac([offsetX, offsetY].map((each) => each * devicePixelRatio))
      this.showValues(place[0] < 0 ? this.place : ([...place] as Point))
    })
    canvas.addEventListener("mousedown", () => (this.pointed = true), { capture: true })
    canvas.addEventListener("mouseleave", () => this.showValues(this.place))
    // Before NiiVue's own keys, which answer only while the mouse is over the canvas.
    canvas.parentElement!.addEventListener("keydown", (event) => this.press(event), { capture: true })
  }

  private press(event: KeyboardEvent): void {
    if (!this.lead || event.ctrlKey || event.metaKey || event.altKey) return
    const normal = normalOf(this.lead)
    const [across, up] = [0, 1, 2].filter((axis) => axis !== normal)
    const moves: Partial<Record<string, readonly [number, number]>> = {
      ArrowLeft: [across, -1],
      ArrowRight: [across, 1],
      ArrowDown: [up, -1],
      ArrowUp: [up, 1],
      PageDown: [normal, -1],
      PageUp: [normal, 1],
    }
    const [move, closer] = [moves[event.key], { "+": 1, "=": 1, "-": -1 }[event.key]]
    this.pointed ||= event.key.startsWith("Arrow")
    if (move) this.moveTo(move[0], voxelAt(this.lead, this.place)[move[0]] + move[1])
    else if (closer) this.zoomTo(zoom.valueAsNumber + closer / 2)
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  private moveTo(axis: number, index: number): void {
    const n = lengthsOf(this.lead!)[axis]
    this.place[axis] = (Math.max(0, Math.min(n - 1, index)) + 0.5) / n
    this.draw()
  }

  /** About the crosshair. */
  private zoomTo(doublings: number): void {
    zoom.valueAsNumber = doublings
    const { nv } = this.panels.find(({ image }) => image === this.lead)!
    const at = this.lead ? nv.frac2mm(this.place) : [0, 0, 0]
    this.pan = [0, 1, 2].map((axis) => (1 - 2 ** zoom.valueAsNumber) * at[axis]) as Point
    this.draw()
  }

  /** All magnitudes have the white of the right panel's first volume, or of their own until that is there. */
  private rangeOf({ kind, range }: Volume): readonly [number, number] {
    const { volumes, pair } = this.state!
    return (kind === "magnitude" && volumes.find(({ name }) => name === pair[1])?.range) || range
  }

  /** Takes over what a drag has changed in one panel. */
  private follow({ nv, image, volume }: Panel): void {
    if (!image || !volume) return
    this.pan = [...nv.scene.pan2Dxyzmm].slice(0, 3) as Point
    const [[low, high], black, white] = [this.rangeOf(volume), image.cal_min!, image.cal_max!]
    if (volume.kind === "magnitude" && white > black) {
      width.valueAsNumber = Math.log2((white - black) / (high - low))
      level.valueAsNumber = (black + white - low - high) / 2 / (high - low)
    }
    this.draw()
  }

  private loaded(panel: Panel): void {
    const image = this.lead!
    const depth = lengthsOf(image)[normalOf(image)]
    panel.nv.setIsOrientationTextVisible(this.state!.oriented)
    if (this.shape !== (this.shape = `${image.dimsRAS} ${image.nFrame4D}`)) {
      this.place = lengthsOf(image).map((n) => ((n >> 1) + 0.5) / n) as Point
      planes.checked = depth >= DEEP
    }
    for (const [input, count] of [
      [slice, depth],
      [frame, image.nFrame4D ?? 1],
    ] as const) {
      input.max = String(count - 1)
      input.parentElement!.hidden = count < 2
    }
    planes.parentElement!.hidden = depth < 2
    this.draw()
  }

  private draw(): void {
    const { lead } = this
    if (!lead) return
    slice.valueAsNumber = voxelAt(lead, this.place)[normalOf(lead)]
    for (const { nv, image, volume } of this.panels) {
      if (!image || !volume) continue
      // A phase has its whole range, and a difference stays about zero.
      const [low, high] = this.rangeOf(volume)
      const half = ((volume.kind === "phase" ? 1 : 2 ** width.valueAsNumber) * (high - low)) / 2
      const middle =
        (low + high) / 2 + (["phase", "difference"].includes(volume.kind) ? 0 : level.valueAsNumber * (high - low))
      const wanted = {
        cal_min: middle - half,
        cal_max: middle + half,
        frame4D: Math.min(frame.valueAsNumber, (image.nFrame4D ?? 1) - 1),
      }
      const changed = Object.entries(wanted).some(([key, value]) => Reflect.get(image, key) !== value)
      Object.assign(image, wanted)
      nv.scene.crosshairPos = [...this.place]
      nv.scene.pan2Dxyzmm = [...this.pan, 2 ** zoom.valueAsNumber]
      // In percent of a plane. A line under one pixel wide may not be drawn at all.
      nv.opts.crosshairWidth = planes.checked ? 0.7 : this.pointed ? 0.3 : 0
      nv.opts.sliceType = planes.checked ? SLICE_TYPE.MULTIPLANAR : PLANES[normalOf(image)]
      if (changed) nv.updateGLVolume()
      else nv.drawScene()
    }
    this.showValues(this.place)
  }

  private showValues(place: Point): void {
    for (const { side, image, canvas } of this.panels) {
      const indices = image && indicesOf(image, voxelAt(image, place))
      const at = indices?.reduceRight((later, index, k) => later * image!.hdr!.dims[k + 1] + index, image!.frame4D)
      setText(`${side}-value`, at === undefined || !canvas.dataset.shows ? "" : brief(image!.img![at]))
    }
    const { lead, state } = this
    if (!lead) return
    const orientation = state?.oriented ? "" : " The orientation is unknown."
    setText("place", `Voxel ${indicesOf(lead, voxelAt(lead, place)).join(", ")}.${orientation}`)
  }
}
