/**
 * Files that survive a crash: atomic writes, locks, checksums and format versions. It knows nothing
 * of what a run means. Read {@link gliopinn.internal.store.RunFolder} first.
 */
package gliopinn.internal.store;
