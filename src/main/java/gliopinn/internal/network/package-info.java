/**
 * A network's value, time derivative and weight gradient, on either engine. It knows nothing of
 * ODEs. Read {@link gliopinn.internal.network.Backend} first.
 */
package gliopinn.internal.network;
