#!/usr/bin/env node
// An ERT workflow job is one executable with no arguments of its own, so this command needs a program to itself.
process.argv.splice(2, 0, 'csv-export2');
void import('./bin.js');
