/**
 * Starts IJava, and mends what would mislead a student in it. Read {@link gliopinn.kernel.Main}
 * first.
 */
package gliopinn.kernel;
