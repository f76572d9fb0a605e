/** One NiiVue canvas, with the choice of what it shows. */
import { DRAG_MODE, MULTIPLANAR_TYPE, Niivue, NVImage, SHOW_RENDER } from "@niivue/niivue"
import type { State, Volume } from "../protocol.ts"
import { byId, element, onChange, setText } from "./dom.ts"

const WAITING: Record<State["status"], string> = {
  running: "Reconstructing…",
  canceled: "Canceled",
  failed: "No image",
  done: "No image",
}

export class Panel {
  readonly nv = new Niivue({
    dragAndDropEnabled: false,
    isNearestInterpolation: true,
    multiplanarShowRender: SHOW_RENDER.NEVER,
    multiplanarLayout: MULTIPLANAR_TYPE.GRID,
    crosshairWidthUnit: "percent",
    crosshairColor: [0.43, 0.7, 1, 0.5],
    fontColor: [1, 0.8, 0.4, 1],
    fontMinPx: 15,
    loadingText: "",
    logLevel: "silent",
    viewModeHotKey: "",
    clipPlaneHotKey: "",
    mouseEventConfig: {
      leftButton: { primary: DRAG_MODE.crosshair, withShift: DRAG_MODE.pan },
      rightButton: DRAG_MODE.windowing,
      centerButton: DRAG_MODE.pan,
    },
  })
  readonly canvas: HTMLCanvasElement
  /** What the canvas holds. */
  volume: Volume | undefined
  private readonly select: HTMLSelectElement
  private wanted: string | undefined
  private state: State | undefined
  private loading: Promise<void>

  constructor(
    readonly side: "left" | "right",
    private readonly onLoad: (panel: Panel) => void,
  ) {
    this.canvas = byId(side)
    this.select = byId(`${side}-view`)
    this.select.addEventListener("change", () => {
      this.wanted = this.select.value
      this.update(this.state!)
    })
    this.loading = this.nv.attachToCanvas(this.canvas, false).then(
      () => {},
      () => setText("error", "The pictures need WebGL 2, which this browser does not offer."),
    )
  }

  get image(): NVImage | undefined {
    return this.nv.volumes.at(0)
  }

  update(state: State): void {
    this.state = state
    this.wanted ??= state.pair[this.side === "left" ? 0 : 1]
    const missing = state.volumes.some(({ name }) => name === this.wanted) ? [] : [{ name: this.wanted, title: "…" }]
    this.offer([...state.volumes, ...missing].map(({ name, title }) => [name, title]))
    // One load at a time, and each of the latest wish.
    this.loading = this.loading
      .then(() => this.load())
      .catch((error: Error) => setText("error", `The picture cannot be shown: ${error.message}`))
  }

  private readonly offer = onChange((choices: ReadonlyArray<ReadonlyArray<string>>) => {
    this.select.replaceChildren(...choices.map(([value, title]) => element("option", { value }, title)))
    this.select.value = this.wanted!
  })

  private async load(): Promise<void> {
    const { volumes, status } = this.state!
    const volume = volumes.find(({ name }) => name === this.wanted)
    if (!volume) {
      delete this.canvas.dataset.shows
      return setText(`${this.side}-note`, WAITING[status])
    }
    const fresh = volume.address !== this.volume?.address
    if (fresh) {
      const response = await fetch(volume.address)
      if (response.status === 204) return
      if (!response.ok) throw new Error(await response.text())
      const image = await NVImage.loadFromUrl({
        url: "view.nii",
        name: "view.nii",
        buffer: await response.arrayBuffer(),
      })
      if (this.image) this.nv.removeVolume(this.image)
      ;[image.cal_min, image.cal_max] = volume.range
      this.nv.addVolume(image)
      this.volume = volume
    }
    this.canvas.dataset.shows = volume.name
    setText(`${this.side}-note`, "")
    if (fresh) this.onLoad(this)
  }
}
