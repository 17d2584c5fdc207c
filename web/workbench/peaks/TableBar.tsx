import type { ComponentChildren } from "preact";
import { formatCount } from "../../shared/format";
import * as curate from "../curate";
import { Button, Check, Menu, Search, Select } from "../parts/controls";
import { nested } from "../preferences";
import { filter, filters, lines, search } from "../rows";
import { change, patches, tableName } from "../state";
import { currentIndex, selection } from "../subject";
import { train } from "../views/training";

/** What the table and the gallery have above them. */
export function TableBar({ children }: { children?: ComponentChildren }) {
  void patches.value;
  const all = lines.value;
  const none = selection.value.length === 0;
  const count = (mark: string) => formatCount(all.reduce((n, line) => n + Number(line.row.mark === mark), 0));
  const at =
    selection.value.length > 1
      ? `${formatCount(selection.value.length)} selected of `
      : currentIndex.value >= 0
        ? `${formatCount(currentIndex.value + 1)} of `
        : "";
  return (
    <header class="bar">
      <Search
        id="search"
        label="Name, m/z or id"
        of={search}
        onEnter={() => currentIndex.value < 0 && curate.goToLine(0)}
      />
      <Select
        id="filter"
        label="Which features"
        choices={Object.keys(filters) as (keyof typeof filters)[]}
        value={filter.value}
        onChange={(next) => {
          filter.value = next;
          if (next === "Review queue" || currentIndex.value < 0)
            curate.goToLine(Math.max(0, next === "Review queue" ? lines.value.findIndex((line) => !line.row.mark) : 0));
        }}
      />
      <span id="count" class="hint grow clip">
        {at}
        {formatCount(all.length)} · {count("good")} good · {count("bad")} bad
      </span>
      <span class="toggle">
        <Button title="Mark good, and go on (G)" disabled={none} onClick={() => curate.mark("good")}>
          <span class="mark good">✓</span> Good
        </Button>
        <Button title="Mark bad, and go on (B)" disabled={none} onClick={() => curate.mark("bad")}>
          <span class="mark bad">✕</span> Bad
        </Button>
        <Button title="Clear the mark (U)" disabled={none} onClick={() => curate.mark("")}>
          Clear
        </Button>
        <Button title="Bookmark (M)" disabled={none} onClick={curate.bookmark}>
          ★
        </Button>
      </span>
      {children}
      <Menu label="More ▾" kind="right">
        <Button disabled={none} onClick={curate.note}>
          Write a note… <kbd>N</kbd>
        </Button>
        <Button disabled={none} onClick={curate.copyToClipboard}>
          Copy to the clipboard <kbd>Ctrl+C</kbd>
        </Button>
        <Button disabled={none} onClick={() => curate.copyToTable()}>
          Copy to a table…
        </Button>
        <Button disabled={none} onClick={curate.remove}>
          Delete <kbd>Delete</kbd>
        </Button>
        <Button disabled={tableName.value !== "features"} onClick={train}>
          Train the classifier from the marks…
        </Button>
        <Button
          disabled={tableName.value === "features"}
          onClick={() => change("table/delete", { table: tableName.value })}
        >
          Delete this table
        </Button>
        <Check of={nested}>Nest isotopologues and adducts</Check>
      </Menu>
    </header>
  );
}
