/** The build compiles every kernel twice: as written, and with f32 on this line. */
export type real = f64
