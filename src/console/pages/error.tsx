import type { UddiError } from '../../model/errors.js';
import { PATH } from '../paths.js';
import { ButtonLink } from '../views/parts.js';
import { statusOf, type Page } from '../visitor.js';

const TITLES: Record<number, string> = {
  403: 'Not allowed',
  404: 'Not found',
  500: 'Something went wrong',
  503: 'The registry is busy',
};

function problemPage(status: number, reason: string): Page {
  const title = TITLES[status] ?? 'That did not work';
  const body = (
    <div class="centred">
      <p class="status">{status}</p>
      <h1>{title}</h1>
      <p class="lead">{reason}</p>
      <ButtonLink href={PATH.home}>Back to the registry</ButtonLink>
    </div>
  );
  return { title, status, body };
}

export function errorPage(error: UddiError): Page {
  return problemPage(error.code === 'E_invalidKeyPassed' ? 404 : statusOf(error), error.message);
}

export function notFoundPage(): Page {
  return problemPage(404, 'There is no page at this address.');
}
