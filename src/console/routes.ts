import { Router } from 'express';
import type { Registry } from '../registry.js';
import type { Gatekeeper } from '../web.js';

export function consoleRoutes(_registry: Registry, _access: Gatekeeper): Router {
  return Router();
}
