import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { type Answer, call, type Name, type Request } from "./api";
import { busy, messageOf, revision } from "./state";

export interface Query<N extends Name> {
  /** The last answer and what it was to. They stay until the next comes, so that nothing flickers. */
  data?: Answer<N>;
  of?: Request<N>;
  fault?: string;
  loading: boolean;
}

/** Asks a route whenever the request or the study changes, after a delay in milliseconds. Without a request there is no answer. */
export function useQuery<N extends Name>(name: N, request: Request<N> | undefined, delay = 0): Query<N> {
  const [last, setLast] = useState<Omit<Query<N>, "loading"> & { key?: string }>({});
  const key = request && `${revision.value} ${JSON.stringify(request)}`;
  const paused = busy.value;
  useLayoutEffect(() => {
    if (!request || paused) return undefined;
    const asking = new AbortController();
    const ask = () =>
      call(name, request, asking.signal).then(
        (data) => setLast({ data, of: request, key }),
        (error) => asking.signal.aborted || setLast({ fault: messageOf(error), key }),
      );
    const timer = delay > 0 ? setTimeout(ask, delay) : void ask();
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [key, paused]);
  return request ? { ...last, loading: last.key !== key } : { loading: false };
}

export function useSize(ref: RefObject<HTMLElement | null>): [width: number, height: number] {
  const [size, setSize] = useState<[number, number]>([0, 0]);
  useLayoutEffect(() => {
    const node = ref.current;
    if (!node) return undefined;
    const measure = () =>
      setSize((old) =>
        old[0] === node.clientWidth && old[1] === node.clientHeight ? old : [node.clientWidth, node.clientHeight],
      );
    const observer = new ResizeObserver(measure);
    observer.observe(node);
    measure();
    return () => observer.disconnect();
  }, [ref]);
  return size;
}
