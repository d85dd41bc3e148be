package org.locsip.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whom to locate or watch, and on what terms. Immutable: each method gives a changed copy. Users
 * are SIP or tel URIs, and anything else throws {@link IllegalArgumentException}.
 *
 * <pre>{@code
 * Query.of("sip:alice@example.com").filter(Filter.empty().moved(300)).qos(Qos.assured().maxUncertainty(50))
 * }</pre>
 */
public final class Query {
  private static final Duration EXPIRY_FOR_MOVEMENT = Duration.ofHours(1);
  private static final Duration LONGEST_EXPIRY = Duration.ofDays(1);

  /** So a refresh, which comes half way, cuts one interval in ten short. */
  private static final int INTERVALS_IN_EXPIRY = 20;

  /** The server's default limit on a body, less room for the QoS, a key's name and the framing. */
  private static final int MAX_BODY_BYTES = (256 - 4) * 1_024;

  /** The Request-URI, and the members if the request carries them. */
  private record Subject(@Nullable String uri, boolean isList, List<String> members) {}

  private final Subject subject;
  private final Filter filter;
  private final @Nullable Qos qos;
  private final Rate rate;
  private final @Nullable String watcher;
  private final boolean emergency;
  private final boolean objects;

  private Query(
      Subject subject,
      Filter filter,
      @Nullable Qos qos,
      Rate rate,
      @Nullable String watcher,
      boolean emergency,
      boolean objects) {
    this.subject = subject;
    this.filter = filter;
    this.qos = qos;
    this.rate = rate;
    this.watcher = watcher;
    this.emergency = emergency;
    this.objects = objects;
  }

  /** Returns a query for one Target. */
  public static Query of(String target) {
    return about(new Subject(Arguments.user(target), false, List.of()));
  }

  /** Returns a query for several Targets, which travel as a list in the request (RFC 5367). */
  public static Query ofAll(Collection<String> targets) {
    return about(new Subject(null, true, members(targets)));
  }

  /** Like {@link #ofAll(Collection)}, in a network that names its Resource List Server. */
  public static Query ofAll(Collection<String> targets, String listServer) {
    return about(new Subject(Arguments.user(listServer), true, members(targets)));
  }

  /** Returns a query for the members of a list that the watcher has stored (RFC 4662). */
  public static Query ofList(String serviceUri) {
    return about(new Subject(Arguments.user(serviceUri), true, List.of()));
  }

  /** Says when to be notified about each Target. The default is every change. */
  public Query filter(Filter when) {
    return new Query(subject, Objects.requireNonNull(when), qos, rate, watcher, emergency, objects);
  }

  /** Says how good each location must be. By default any will do. */
  public Query qos(Qos quality) {
    return new Query(
        subject, filter, Objects.requireNonNull(quality), rate, watcher, emergency, objects);
  }

  /** Says how often to be notified. A list's members share the one rate. */
  public Query rate(Rate limits) {
    return new Query(
        subject, filter, qos, Objects.requireNonNull(limits), watcher, emergency, objects);
  }

  /** Asks in another user's name than the client's, as an application server may. */
  public Query as(String user) {
    return new Query(subject, filter, qos, rate, Arguments.user(user), emergency, objects);
  }

  /**
   * Marks the request as an emergency (LOCSIP 5.1.2). It is served first. It bypasses the Target's
   * rules only if the operator lists this watcher as an emergency client, and that is audited.
   */
  public Query emergency() {
    return new Query(subject, filter, qos, rate, watcher, true, objects);
  }

  /**
   * Asks also for the objects that a location refers to by {@code cid:} URLs (LOCSIP 5.1.7). They
   * come in {@link LocationEvent.Located#objects}, if the Target's rules show this watcher
   * everything.
   */
  public Query withObjects() {
    return new Query(subject, filter, qos, rate, watcher, emergency, true);
  }

  /**
   * Returns how long a subscription to this should last. Each refresh brings the present state,
   * whatever the filter and the rate, and movement is then measured from there. So it is at least
   * an hour under a filter on movement or from a document, and 20 times {@link Rate#atMostEvery} up
   * to a day.
   *
   * @param usual the least, and the result for any other query
   */
  public Duration expiry(Duration usual) {
    Duration interval = rate.shortestInterval();
    Duration forRate =
        interval.compareTo(LONGEST_EXPIRY.dividedBy(INTERVALS_IN_EXPIRY)) < 0
            ? interval.multipliedBy(INTERVALS_IN_EXPIRY)
            : LONGEST_EXPIRY;
    Duration forFilter = filter.measuresMovement() ? EXPIRY_FOR_MOVEMENT : Duration.ZERO;
    return Collections.max(List.of(usual, forRate, forFilter));
  }

  /**
   * This query as one or more that each fit a SUBSCRIBE. They share out the fences, and the first
   * has all else that causes a notification.
   */
  List<Query> parts() {
    MimePart list = list();
    List<Query> parts = new ArrayList<>();
    for (Filter share : filter.split(MAX_BODY_BYTES - (list == null ? 0 : list.content().length))) {
      parts.add(filter(share).rate(parts.isEmpty() ? rate : rate.withoutPeriod()));
    }
    return parts;
  }

  /** A hash of all that these ask of the server. State files hold it, so it must stay as it is. */
  static String fingerprint(List<Query> parts, String identity) {
    StringJoiner all = new StringJoiner("\n");
    for (Query query : parts) {
      all.add(query.watcherOr(identity))
          .add(query.uri(identity))
          .add(query.headers(true).toString());
      query
          .documents(null)
          .forEach(document -> all.add(new String(document.content(), ISO_8859_1)));
    }
    return UUID.nameUUIDFromBytes(all.toString().getBytes(UTF_8)).toString();
  }

  boolean isPeriodic() {
    return rate.isPeriodic();
  }

  boolean isList() {
    return subject.isList();
  }

  String watcherOr(String identity) {
    return watcher == null ? identity : watcher;
  }

  /** A list in the request may go to any URI of the watcher's home network. */
  String uri(String identity) {
    return Objects.requireNonNullElse(subject.uri(), watcherOr(identity));
  }

  Duration responseTime() {
    return qos == null ? Duration.ZERO : qos.responseTime();
  }

  List<String> headers(boolean initial) {
    List<String> headers = new ArrayList<>(List.of("Event: presence" + rate.parameters()));
    if (emergency) {
      headers.add("Priority: emergency");
    }
    if (isList()) {
      headers.add("Supported: eventlist");
      headers.add("Accept: application/rlmi+xml, multipart/related");
    } else if (objects) {
      headers.add("Accept: multipart/related");
    }
    if (initial && !subject.members().isEmpty()) {
      headers.add("Require: recipient-list-subscribe");
    }
    return headers;
  }

  /** For the first SUBSCRIBE. The server keeps what it says through refreshes. */
  @Nullable MimePart body(@Nullable MimePart keyId) {
    return MimePart.together(documents(keyId));
  }

  private List<MimePart> documents(@Nullable MimePart keyId) {
    return Stream.of(list(), filter.part(), qos == null ? null : qos.part(), keyId)
        .filter(Objects::nonNull)
        .toList();
  }

  private @Nullable MimePart list() {
    if (subject.members().isEmpty()) {
      return null;
    }
    String xml =
        "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>%s</list></resource-lists>"
            .formatted(subject.members().stream().map(Arguments::entry).collect(joining()));
    return new MimePart(
        Map.of(
            "Content-Type",
            "application/resource-lists+xml",
            "Content-Disposition",
            "recipient-list"),
        xml.getBytes(UTF_8));
  }

  private static Query about(Subject subject) {
    return new Query(subject, Filter.empty(), null, Rate.any(), null, false, false);
  }

  private static List<String> members(Collection<String> targets) {
    if (targets.isEmpty()) {
      throw new IllegalArgumentException("a list needs at least one Target");
    }
    return targets.stream().map(Arguments::user).distinct().toList();
  }
}
