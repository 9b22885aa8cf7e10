#!/usr/bin/env node
import { createProgram } from './registry/program.js';

await createProgram().parseAsync();
