/** The glioblastoma problem of Section 2. Read {@link gliopinn.model.Glioblastoma} first. */
package gliopinn.model;
