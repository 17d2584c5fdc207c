import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { type Answer, call, type Name, type Request } from "./api";
import { busy, messageOf, revision } from "./state";

export interface Query<N extends Name> {
  /** The last answer and what it was to. They stay until the next comes, so that nothing flickers. */
  data?: Answer<N>;
  of?: Request<N>;
  fault?: string;
  loading: boolean;
}

const keyOf = (request: unknown) => `${revision.value} ${JSON.stringify(request)}`;

/** Each route's answer to the request that is likely to come next. */
const ahead = new Map<Name, { key: string; answer: Promise<unknown> }>();

/** Asks a route ahead of time, for useQuery to find. */
export function useForesight<N extends Name>(name: N, request: Request<N> | undefined): void {
  const key = request && keyOf(request);
  useEffect(() => {
    if (!request || !key || ahead.get(name)?.key === key) return;
    const answer = call(name, request);
    ahead.set(name, { key, answer });
    answer.catch(() => ahead.delete(name));
  }, [key]);
}

/** Asks a route whenever the request or the study changes, after a delay in milliseconds. Without a request there is no answer. */
export function useQuery<N extends Name>(name: N, request: Request<N> | undefined, delay = 0): Query<N> {
  const [last, setLast] = useState<Omit<Query<N>, "loading"> & { key?: string }>({});
  const key = request && keyOf(request);
  const paused = busy.value;
  useLayoutEffect(() => {
    if (!request || paused) return undefined;
    const [asking, foreseen] = [new AbortController(), ahead.get(name)];
    const ask = () =>
      ((foreseen?.key === key && (foreseen?.answer as Promise<Answer<N>>)) || call(name, request, asking.signal)).then(
        (data) => asking.signal.aborted || setLast({ data, of: request, key }),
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
