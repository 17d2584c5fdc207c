import { signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./controls";

interface Props {
  title: string;
  /** Without it, the dialog stays until its owner takes it away. */
  onClose?(): unknown;
  kind?: string;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, kind, children }: Props) {
  const node = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = node.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>("input[data-first], .primary:enabled")?.focus();
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={node}
      class={kind}
      aria-label={title}
      onCancel={(event) => {
        event.preventDefault();
        onClose?.();
      }}
    >
      <header>
        <h2>{title}</h2>
        {onClose && (
          <Button kind="quiet" title="Close" onClick={onClose}>
            ✕
          </Button>
        )}
      </header>
      {children}
    </dialog>
  );
}

/** The dialog that waits for an answer. */
export const asking = signal<VNode | undefined>(undefined);

/** Shows a dialog until it gives its answer, or none. */
export function answerOf<T>(dialog: (answer: (value?: T) => void) => VNode): Promise<T | undefined> {
  return new Promise((resolve) => {
    asking.value = dialog((value) => {
      asking.value = undefined;
      resolve(value);
    });
  });
}

export function confirm(title: string, text: string, verb: string): Promise<boolean | undefined> {
  return answerOf<boolean>((answer) => (
    <Dialog title={title} onClose={() => answer()}>
      <p>{text}</p>
      <footer class="bar">
        <Button kind="end" onClick={() => answer()}>
          Cancel
        </Button>
        <Button kind="primary" onClick={() => answer(true)}>
          {verb}
        </Button>
      </footer>
    </Dialog>
  ));
}

/** Asks for a line of text. */
export function ask(title: string, text: string, verb: string): Promise<string | undefined> {
  return answerOf<string>((answer) => (
    <Dialog title={title} onClose={() => answer()}>
      <form
        class="bar"
        onSubmit={(event) => {
          event.preventDefault();
          answer(String(new FormData(event.currentTarget).get("text")));
        }}
      >
        <input
          class="grow"
          name="text"
          aria-label={title}
          defaultValue={text}
          data-first
          onFocus={(event) => event.currentTarget.select()}
        />
        <button type="submit" class="primary">
          {verb}
        </button>
      </form>
    </Dialog>
  ));
}
