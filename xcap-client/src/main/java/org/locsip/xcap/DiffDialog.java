package org.locsip.xcap;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * One {@code xcap-diff} subscription (RFC 6665 4.1), on a connection of its own. It ends with that
 * connection. One thread calls {@link #next}; any may unsubscribe or close.
 */
final class DiffDialog implements Closeable {
  private static final long EXPIRES_SECONDS = 3600;

  /** A refresh also finds out that the notifier or the connection has gone without a word. */
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(5);

  private static final int MAX_CHALLENGES = 4;
  private static final Pattern BRACKETED = Pattern.compile("<([^>]*)>");

  /** RFC 6665 4.1.3: after these, subscribing again is of no use. */
  private static final Pattern ENDED_FOR_GOOD =
      Pattern.compile("(?i).*reason\\s*=\\s*(rejected|noresource|invariant).*");

  private final SipConnection connection;
  private final UserId user;
  private final Xdms.@Nullable Login login;
  private final byte[] uriList;
  private final String callId = UUID.randomUUID().toString();
  private final String tag = UUID.randomUUID().toString().substring(0, 8);

  /** By the status that asked for it. */
  private final Map<Integer, SipDigest> digests = new HashMap<>();

  /** The statuses that have challenged the request in flight. */
  private final List<Integer> challenges = new ArrayList<>();

  private String to;
  private String target;
  private List<String> routes = List.of();
  private long expires = EXPIRES_SECONDS;
  private int sequence;
  private boolean established;
  private boolean awaitingAnswer;
  private boolean notified;

  /** Of the answer or the first NOTIFY, or else of the refresh, by {@link System#nanoTime}. */
  private long deadline = System.nanoTime();

  private long refreshAt;

  DiffDialog(SipConnection connection, UserId user, Xdms.@Nullable Login login, byte[] uriList) {
    this.connection = connection;
    this.user = user;
    this.login = login;
    this.uriList = uriList;
    this.to = "<" + user.uri() + ">";
    this.target = user.uri();
  }

  /**
   * Subscribes and refreshes as needed, and waits for the body of the next NOTIFY.
   *
   * @throws IOException once the subscription is over; an {@link XcapException} if it was refused
   */
  byte[] next() throws IOException {
    while (true) {
      Optional<byte[]> body = handle(connection.receive(untilDue()));
      if (body.isPresent()) {
        return body.get();
      }
    }
  }

  /** The last NOTIFY then ends {@link #next}. Returns false if none is to be expected. */
  synchronized boolean unsubscribe() throws IOException {
    expires = 0;
    if (established) {
      subscribe();
    }
    return established;
  }

  @Override
  public void close() throws IOException {
    connection.close();
  }

  private synchronized Duration untilDue() throws IOException {
    if (deadline - System.nanoTime() <= 0) {
      if (awaitingAnswer || (established && !notified)) {
        throw new IOException("the notifier does not answer");
      }
      subscribe();
    }
    return Duration.ofNanos(deadline - System.nanoTime());
  }

  private synchronized Optional<byte[]> handle(Optional<SipConnection.Message> received)
      throws IOException {
    if (received.isEmpty()) {
      return Optional.empty();
    }
    SipConnection.Message message = received.get();
    boolean ours = message.header("Call-ID").equals(callId);
    Optional<byte[]> body = Optional.empty();
    if (message.status() != 0) {
      if (ours && message.status() >= 200 && message.header("CSeq").matches(sequence + "\\s.*")) {
        answered(message);
      }
    } else if (ours && message.startLine().startsWith("NOTIFY ")) {
      respond(message, "200 OK");
      body = notified(message);
    } else if (!message.startLine().startsWith("ACK ")) {
      respond(message, "481 Call/Transaction Does Not Exist");
    }
    if (notified && !awaitingAnswer) {
      deadline = refreshAt;
    }
    return body;
  }

  private void subscribe() throws IOException {
    String address = connection.localAddress();
    List<String> lines = new ArrayList<>();
    lines.add("SUBSCRIBE " + target + " SIP/2.0");
    lines.add(
        "Via: SIP/2.0/%s %s;branch=z9hG4bK%s"
            .formatted(connection.transport(), address, UUID.randomUUID()));
    routes.forEach(route -> lines.add("Route: <" + route + ">"));
    lines.add("Max-Forwards: 70");
    lines.add("From: <" + user.uri() + ">;tag=" + tag);
    lines.add("To: " + to);
    lines.add("Call-ID: " + callId);
    lines.add("CSeq: " + ++sequence + " SUBSCRIBE");
    lines.add(
        "Contact: <sip:"
            + address
            + ";transport="
            + connection.transport().toLowerCase(Locale.ROOT)
            + ">");
    // As over XCAP, the identity counts only where this host is trusted, and the login elsewhere.
    lines.add("P-Asserted-Identity: <" + user.uri() + ">");
    for (SipDigest digest : digests.values()) {
      lines.add(digest.header("SUBSCRIBE", target));
    }
    lines.add("Event: " + XcapDiffFormat.EVENT + ";diff-processing=no-patching");
    lines.add("Accept: " + XcapDiffFormat.MEDIA_TYPE);
    lines.add("Expires: " + expires);
    lines.add("Content-Type: " + XcapDiffFormat.URI_LIST_TYPE);
    connection.send(lines, uriList);
    awaitingAnswer = true;
    deadline = System.nanoTime() + SipConnection.TIMEOUT.toNanos();
  }

  private void answered(SipConnection.Message response) throws IOException {
    int status = response.status();
    if ((status == 401 || status == 407) && login != null && challenges.size() < MAX_CHALLENGES) {
      SipDigest digest = new SipDigest(response, login);
      // A wrong password is tried once, since more could lock the account.
      if (!challenges.contains(status) || digest.isStale()) {
        challenges.add(status);
        digests.put(status, digest);
        subscribe();
        return;
      }
    }
    if (status >= 300) {
      throw new XcapException(
          status,
          ("the notifier answered "
                  + response.startLine().substring(8)
                  + " "
                  + response.header("Warning"))
              .strip());
    }
    List<String> recorded = bracketed(response.header("Record-Route"));
    Collections.reverse(recorded);
    establish(response, response.header("To"), recorded);
    challenges.clear();
    awaitingAnswer = false;
    String granted = response.header("Expires");
    long halfMillis =
        500 * Math.max(1, granted.matches("\\d{1,9}") ? Long.parseLong(granted) : expires);
    refreshAt =
        System.nanoTime()
            + TimeUnit.MILLISECONDS.toNanos(Math.min(halfMillis, LONGEST_SILENCE.toMillis()));
  }

  private Optional<byte[]> notified(SipConnection.Message notify) throws IOException {
    String state = notify.header("Subscription-State");
    if (state.matches("(?i)terminated.*")) {
      throw new XcapException(
          ENDED_FOR_GOOD.matcher(state).matches() ? 403 : 0, "the subscription is " + state);
    }
    // RFC 6665 4.4.1: a NOTIFY that overtakes the answer makes the dialog.
    establish(notify, notify.header("From"), bracketed(notify.header("Record-Route")));
    notified = true;
    return state.matches("(?i)pending.*") ? Optional.empty() : Optional.of(notify.body());
  }

  private void establish(SipConnection.Message message, String remote, List<String> routeSet) {
    if (!established) {
      established = true;
      to = remote;
      routes = routeSet;
    }
    String contact = message.header("Contact");
    if (!contact.isEmpty()) {
      target = bracketed(contact).stream().findFirst().orElse(contact.replaceFirst(";.*", ""));
    }
  }

  private void respond(SipConnection.Message request, String status) throws IOException {
    List<String> lines = new ArrayList<>(List.of("SIP/2.0 " + status));
    for (String name : List.of("Via", "Record-Route", "From", "To", "Call-ID", "CSeq")) {
      request.all(name).forEach(value -> lines.add(name + ": " + value));
    }
    connection.send(lines, new byte[0]);
  }

  private static List<String> bracketed(String header) {
    return BRACKETED
        .matcher(header)
        .results()
        .map(uri -> uri.group(1))
        .collect(Collectors.toCollection(ArrayList::new));
  }
}
