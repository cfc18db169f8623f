import type { Command } from 'commander';

export const analysisCommands: ((program: Command) => void)[] = [];
