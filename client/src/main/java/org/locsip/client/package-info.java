/**
 * The Location Client of LOCSIP 5.1: locate a Target once, watch one or many, and publish.
 *
 * <pre>{@code
 * Shape depot = new Shape.Circle(new Position(48.2082, 16.3738), 500);
 * Query query = Query.of("sip:alice@example.com").filter(Filter.empty().fence("depot", depot));
 * try (var client = LocationClient.builder("sip:127.0.0.1", "sip:bob@example.com").open()) {
 *   client.watch(query, event -> {
 *     if (event instanceof LocationEvent.Entered entered) {
 *       System.out.println(entered.target() + " is at the " + entered.fence());
 *     }
 *   }).awaitEnd();
 * }
 * }</pre>
 *
 * <p>Start at {@link org.locsip.client.LocationClient}. Locations are the immutable values of
 * {@code org.locsip.location}: lengths are in metres, and latitude comes before longitude. Every
 * class here is thread-safe, and nothing is null unless it is marked so.
 */
package org.locsip.client;
