/** Our side of the benchmarks, which is no part of the library. Read {@code Worker} first. */
package gliopinn.bench;
