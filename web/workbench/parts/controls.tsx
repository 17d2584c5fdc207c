// The small controls that every view uses.

import type { Signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface ButtonProps {
  onClick(event: MouseEvent): unknown;
  title?: string;
  kind?: string;
  disabled?: boolean;
  pressed?: boolean;
  children: ComponentChildren;
}

export function Button({ onClick, title, kind, disabled, pressed, children }: ButtonProps) {
  // A button that is only a sign is named by its title.
  const name = typeof children === "string" && children.length <= 2 ? title : undefined;
  return (
    <button
      type="button"
      class={kind}
      title={title}
      aria-label={name}
      disabled={disabled}
      aria-pressed={pressed}
      onClick={onClick}
    >
      {children}
    </button>
  );
}

interface ChoiceProps<T extends string> {
  label: string;
  choices: readonly T[];
  value: T;
  onChange(choice: T): unknown;
  /** Says what a choice is called, if not as it is. */
  names?(choice: T): string;
}

/** A row of buttons of which one is pressed. */
export function Toggle<T extends string>({
  label,
  choices,
  value,
  onChange,
  names,
  kind,
}: ChoiceProps<T> & { kind?: string }) {
  return (
    <fieldset class={kind ?? "toggle"} aria-label={label} title={label}>
      {choices.map((choice) => (
        <Button key={choice} pressed={choice === value} onClick={() => onChange(choice)}>
          {names?.(choice) ?? choice}
        </Button>
      ))}
    </fieldset>
  );
}

export function Select<T extends string>({
  label,
  choices,
  value,
  onChange,
  names,
  id,
}: ChoiceProps<T> & { id?: string }) {
  const byPointer = useRef(false);
  return (
    <select
      id={id}
      aria-label={label}
      title={label}
      value={value}
      onPointerDown={() => (byPointer.current = true)}
      onChange={(event) => {
        onChange(event.currentTarget.value as T);
        // Or the arrow keys, meant for the table, would go on changing it.
        if (byPointer.current) event.currentTarget.blur();
        byPointer.current = false;
      }}
    >
      {choices.map((choice) => (
        <option key={choice} value={choice}>
          {names?.(choice) ?? choice}
        </option>
      ))}
    </select>
  );
}

export function Check({ of, children }: { of: Signal<boolean>; children: ComponentChildren }) {
  return (
    <label class="check">
      <input type="checkbox" checked={of.value} onChange={(event) => (of.value = event.currentTarget.checked)} />
      {children}
    </label>
  );
}

interface TextProps {
  label: string;
  value: string;
  /** It may give a promise, until whose end the field keeps what was typed. */
  onChange(text: string): unknown;
  placeholder?: string;
  id?: string;
}

/** A field whose text counts once it is entered or left. If that is refused, it shows its value again. */
export function Text({ label, value, onChange, placeholder, id }: TextProps) {
  const [draft, setDraft] = useState<string>();
  async function commit(): Promise<void> {
    if (draft !== undefined && draft !== value) await onChange(draft);
    setDraft((now) => (now === draft ? undefined : now));
  }
  return (
    <input
      id={id}
      type="text"
      aria-label={label}
      placeholder={placeholder}
      spellcheck={false}
      value={draft ?? value}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onBlur={commit}
      onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
    />
  );
}

export function Search({
  label,
  of,
  id,
  onEnter,
}: {
  label: string;
  of: Signal<string>;
  id?: string;
  onEnter?(): void;
}) {
  return (
    <input
      id={id}
      type="search"
      aria-label={label}
      placeholder={label}
      spellcheck={false}
      value={of.value}
      onInput={(event) => (of.value = event.currentTarget.value)}
      onKeyDown={(event) => {
        if (event.key !== "Enter" && event.key !== "ArrowDown") return;
        event.currentTarget.blur();
        onEnter?.();
      }}
    />
  );
}

/** A button that opens a list of further ones. */
export function Menu(props: { label: string; title?: string; kind?: string; children: ComponentChildren }) {
  const [open, setOpen] = useState(false);
  const node = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!open) return undefined;
    const listening = new AbortController();
    const closeOn = (target: Element) => !node.current?.contains(target) || target.matches(".items > button");
    const { signal } = listening;
    addEventListener("click", ({ target }) => target instanceof Element && closeOn(target) && setOpen(false), {
      signal,
    });
    addEventListener("keydown", ({ key }) => key === "Escape" && setOpen(false), { signal });
    return () => listening.abort();
  }, [open]);
  return (
    <div ref={node} class={`menu ${props.kind ?? ""}`}>
      <Button title={props.title} pressed={open} onClick={() => setOpen(!open)}>
        {props.label}
      </Button>
      {open && <div class="items">{props.children}</div>}
    </div>
  );
}

/** Says why a part of the page is empty, and what to do. */
export function Empty({ title, children }: { title?: string; children: ComponentChildren }) {
  return (
    <div class="nothing">
      {title && <h2>{title}</h2>}
      {children}
    </div>
  );
}
