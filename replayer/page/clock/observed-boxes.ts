// The elements that a ResizeObserver or an IntersectionObserver watches, which need a real frame once they have changed.

export class ObservedBoxes {
  /** How each was at the last frame. An element stays here once observed, which costs a frame at worst. */
  private readonly boxes = new Map<WeakRef<Element>, { box: string; followsPlace: boolean }>();
  private readonly references = new WeakMap<Element, WeakRef<Element>>();

  /** An observer is told of each new element once, whether or not it has changed. */
  add(element: Element, followsPlace: boolean): void {
    const reference = this.references.get(element) ?? new WeakRef(element);
    this.references.set(element, reference);
    this.boxes.set(reference, {
      box: '',
      followsPlace: followsPlace || this.boxes.get(reference)?.followsPlace === true,
    });
  }

  /** Whether any has changed since the last call. */
  takeChange(): boolean {
    let hasChanged = false;
    for (const [reference, known] of this.boxes) {
      const element = reference.deref();
      if (!element) this.boxes.delete(reference);
      const box = element ? boxOf(element, known.followsPlace) : known.box;
      hasChanged ||= box !== known.box;
      known.box = box;
    }
    return hasChanged;
  }
}

function boxOf(element: Element, followsPlace: boolean): string {
  const { x, y, width, height } = element.getBoundingClientRect();
  return [width, height, element.clientWidth, element.clientHeight, ...(followsPlace ? [x, y] : [])].join();
}
