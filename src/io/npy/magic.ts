/** "\x93NUMPY", with which every .npy file starts. */
export const MAGIC: ReadonlyArray<number> = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59]
