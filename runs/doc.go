// Package runs opens the folder that a run leaves, <out>/<job>/<run id>, and reads and exports its draws.
// The folder alone is enough to report, export and repeat the run. docs/configuration.md lists its files.
package runs
