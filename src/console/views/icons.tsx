import type { VNode } from 'preact';

/** Strokes on a grid of 24. */
const STROKES = {
  business: 'M4 21V5l9-2v18M13 9l7 2v10M2 21h20M8 8v1M8 12v1M8 16v1M16.5 14v1M16.5 17.5v.5',
  service: 'M12 2.5l8.5 4.75v9.5L12 21.5l-8.5-4.75v-9.5zM3.5 7.25L12 12l8.5-4.75M12 12v9.5',
  binding: 'M9 2v5M15 2v5M6 7h12v4a6 6 0 0 1-12 0zM12 17v5',
  tModel: 'M14 3H6v18h13V8zM14 3v5h5M11 12l-2 2.5 2 2.5M14 12l2 2.5-2 2.5',
  taxonomy: 'M3 3h8v5H3zM14 10h7v4h-7zM14 17h7v4h-7zM7 8v11h7M7 12h7',
  search: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L21 21',
  plus: 'M12 5v14M5 12h14',
  close: 'M6 6l12 12M18 6L6 18',
  edit: 'M4 20l1-4.5L16.5 4l3.5 3.5L8.5 19zM14 6.5l3.5 3.5',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5',
  code: 'M8 7l-5 5 5 5M16 7l5 5-5 5',
  upload: 'M12 16V4M7 9l5-5 5 5M4 16v4h16v-4',
  next: 'M9 6l6 6-6 6',
  copy: 'M9 9h11v11H9zM15 5V4H4v11h1',
  link: 'M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4',
  signed: 'M3 16c3 0 6-5 6-9 0-3-3.5-3-3.5 0 0 4 2 9 4.5 9 2 0 2.5-4 4-4s.5 4 2.5 4H21M3 20.5h18',
  history: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 7v5l3.5 2',
  undo: 'M8 4L3 9l5 5M3 9h11a5.5 5.5 0 0 1 0 11h-3',
  user: 'M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4 21c0-4 3.5-6 8-6s8 2 8 6',
};

export type IconName = keyof typeof STROKES;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={STROKES[name]} />
    </svg>
  );
}

/** An icon on its kind's colour. */
export function Emblem({ name }: { name: IconName }): VNode {
  return (
    <span class={`emblem ${name}`}>
      <Icon name={name} />
    </span>
  );
}
