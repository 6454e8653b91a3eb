/**
 * The command line: flags in, results out. Read {@link gliopinn.cli.Main} first. Its flags are kept
 * from release to release.
 */
package gliopinn.cli;
