import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Area, Trace, Viewport } from '../api/types';
import { useLoad } from '../api/use-load';
import { useSession } from '../shell/session';
import { closeUp, CLOSE_UP_RATIO } from './close-up';

/** A result can have hundreds of steps, so pictures are fetched only as they come this near. */
const AHEAD = '1500px';

interface Props {
  trace: Trace;
  number: number;
  alt: string;
  target: Area | null;
  isCloseUp: boolean;
  /** Gives the shape until the picture is there. A step may have resized the window. */
  viewport: Viewport;
}

export function Screenshot({ trace, number, alt, target, isCloseUp, viewport }: Props) {
  const { api } = useSession();
  const frame = useRef<HTMLSpanElement>(null);
  const [isNear, setIsNear] = useState(!isCloseUp);
  const [ratio, setRatio] = useState(viewport.width / viewport.height);
  useEffect(() => {
    const notice = (entries: IntersectionObserverEntry[]) =>
      entries.some((entry) => entry.isIntersecting) && setIsNear(true);
    const observer = new IntersectionObserver(notice, { rootMargin: AHEAD });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const path = `traces/${trace.id}/screenshots/${number}`;
  const { value: jpeg, problem } = useLoad(`${path} ${isNear}`, async (signal) =>
    isNear ? api.blob(path, { query: { reduction: trace.reduction }, signal }) : undefined,
  );
  const source = useMemo(() => jpeg && URL.createObjectURL(jpeg), [jpeg]);
  useEffect(() => () => void (source && URL.revokeObjectURL(source)), [source]);

  // On a phone, the whole picture is wider than its dialog.
  useEffect(() => {
    if (!isCloseUp) frame.current?.querySelector('.target')?.scrollIntoView({ inline: 'center', block: 'nearest' });
  }, [source]);

  if (problem) return <span class="picture no-picture">The screenshot did not load. {problem.message}</span>;
  const placing = isCloseUp ? closeUp(target, ratio) : { left: 0, top: 0, width: 1, height: 1 };
  return (
    <span class="picture" ref={frame} style={{ '--ratio': String(isCloseUp ? CLOSE_UP_RATIO : ratio) }}>
      {source && (
        <span class="sheet" style={inPercent(placing)}>
          <img
            src={source}
            alt={alt}
            onLoad={({ currentTarget: image }) => setRatio(image.naturalWidth / image.naturalHeight)}
          />
          {target && <span class="target" style={inPercent(target)} />}
        </span>
      )}
    </span>
  );
}

const inPercent = (area: Area) =>
  Object.fromEntries(Object.entries(area).map(([side, part]) => [side, `${part * 100}%`]));
