import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useSize } from "../hooks";

interface Props<T> {
  items: T[];
  row(item: T, index: number): ComponentChildren;
  rowHeight?: number;
  /** A row that stays at the top. */
  head?: ComponentChildren;
  /** The index that is kept in view. */
  current?: number;
  /** Is told which items are in view. */
  onView?(first: number, end: number): void;
  id?: string;
}

/** A list of any length, of which only the rows in view exist. */
export function List<T>({ items, row, rowHeight = 22, head, current = -1, onView, id }: Props<T>) {
  const node = useRef<HTMLDivElement>(null);
  const [, height] = useSize(node);
  const [top, setTop] = useState(0);
  const spare = 3;
  const room = height - (head ? rowHeight + 2 : 0);
  const first = Math.max(0, Math.min(Math.floor(top / rowHeight), items.length - Math.ceil(room / rowHeight)) - spare);
  const end = Math.min(items.length, first + Math.ceil(room / rowHeight) + 2 * spare);

  useLayoutEffect(() => {
    const list = node.current;
    if (!list || current < 0 || room <= 0) return;
    // The next row stays in view too.
    list.scrollTop = Math.min(
      current * rowHeight,
      Math.max(list.scrollTop, Math.ceil(current + 2 - room / rowHeight) * rowHeight),
    );
    setTop(list.scrollTop);
  }, [current, room, rowHeight]);
  useLayoutEffect(() => onView?.(first, end), [first, end, onView]);

  return (
    <div
      ref={node}
      id={id}
      class="list"
      style={{ "--row": `${rowHeight}px` }}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
    >
      {head}
      <div class="rows" style={{ height: `${items.length * rowHeight}px`, paddingTop: `${first * rowHeight}px` }}>
        {items.slice(first, end).map((item, k) => row(item, first + k))}
      </div>
    </div>
  );
}
