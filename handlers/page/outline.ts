// What the Rust side knows of a script. Mirrors `slicer/src/rewrite/calls/outline.rs`. Offsets are sites.

export type Outline = { start: number; end: number } & (
  | {
      /** The functions that an address or a source map gives away as a library's. */
      hinted: number[];
    }
  | { url: string; hasBanner: boolean; parts: Part[] }
);

/** A declaration or a module at the top of a script or a bundle. */
export interface Part {
  start: number;
  end: number;
  /** The positions of the parts whose variables it names. */
  uses: number[];
  /** The pieces of its strings, and the names of its functions. */
  words: string[];
  /** It listens for whatever event it is told to, or offers itself to any module loader. */
  isGeneric: boolean;
}
