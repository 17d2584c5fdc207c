import type { Dot } from "./dots";

/**
 * Moves dots sideways so that they do not cover each other. Dots of about one height form a row that
 * fills from the centre out; where the longest row would be wider than the room, all rows are squeezed alike.
 */
export function spread(dots: Dot[], diameter: number, room: number): void {
  const rows: Dot[][] = [];
  for (const dot of [...dots].sort((a, b) => a.y - b.y)) {
    const row = rows.at(-1);
    if (row?.[0] && dot.y - row[0].y < diameter) row.push(dot);
    else rows.push([dot]);
  }
  const longest = rows.reduce((most, row) => Math.max(most, row.length), 1);
  const step = Math.min(diameter, room / longest);
  for (const row of rows) {
    row.forEach((dot, i) => {
      dot.x += (i % 2 === 0 ? -1 : 1) * Math.ceil(i / 2) * step;
    });
  }
}
