package org.locsip.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.MessageHead;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * What an S-CSCF reports of a user's registration (3GPP TS 24.229 5.4.1.7).
 *
 * @param lifetime zero for a deregistration
 * @param associated the user's tel URIs if it is a SIP URI, and its SIP URIs if it is a number, in
 *     the core's order. Null if the request does not say
 */
record ThirdPartyRegister(UserId user, Duration lifetime, @Nullable List<UserId> associated) {
  private static final String ASSOCIATED = "P-Associated-URI";
  private static final Duration DEFAULT_LIFETIME = Duration.ofHours(1);

  /** RFC 3261 20.19, by which a malformed value also counts as an hour. */
  private static final Duration MAX_LIFETIME = Duration.ofSeconds((1L << 32) - 1);

  /** Null if To names no user. A body that cannot be read says nothing, and is no fault. */
  static @Nullable ThirdPartyRegister read(
      SipHeaders headers, byte @Nullable [] body, int maxBodyBytes, Users users) {
    UserId user = userIn(headers, users).orElse(null);
    if (user == null) {
      return null;
    }
    List<UserId> associated =
        parts(headers, body, maxBodyBytes).stream()
            .filter(part -> part.type().token().equals("message/sip"))
            .map(part -> MessageHead.read(new String(part.content(), UTF_8).stripLeading()))
            // The user's own REGISTER may come too, and could name any number.
            .filter(message -> message.status() == 200)
            .flatMap(ok -> associatedWith(user, new SipHeaders(ok::lines), users).stream())
            .findFirst()
            .orElse(null);
    return new ThirdPartyRegister(user, lifetime(headers), associated);
  }

  private static List<BodyPart> parts(SipHeaders headers, byte @Nullable [] body, int limit) {
    try {
      return Bodies.read(headers, body, limit);
    } catch (SipRefusal unreadable) {
      return List.of();
    }
  }

  /** Empty unless that 200 is about this user, under the same URI or an associated one. */
  private static Optional<List<UserId>> associatedWith(UserId user, SipHeaders ok, Users users) {
    List<UserId> listed =
        ok.elements(ASSOCIATED).stream().flatMap(it -> users.parse(it.uri()).stream()).toList();
    boolean aboutUser = listed.contains(user) || userIn(ok, users).equals(Optional.of(user));
    return aboutUser && ok.first(ASSOCIATED).isPresent()
        ? Optional.of(listed.stream().filter(it -> it.isTel() != user.isTel()).toList())
        : Optional.empty();
  }

  private static Optional<UserId> userIn(SipHeaders message, Users users) {
    return message.first("To").flatMap(to -> users.parse(to.uri()));
  }

  /** RFC 3261 10.3: the Contact's parameter goes before the header. */
  private static Duration lifetime(SipHeaders headers) {
    return headers.elements("Contact").stream()
        .map(contact -> contact.parameter("expires"))
        .filter(Objects::nonNull)
        .findFirst()
        .or(() -> headers.first("Expires").map(HeaderValue::value))
        .map(ThirdPartyRegister::seconds)
        .orElse(DEFAULT_LIFETIME);
  }

  private static Duration seconds(String text) {
    Duration given = Objects.requireNonNullElse(HeaderValue.seconds(text), DEFAULT_LIFETIME);
    return given.compareTo(MAX_LIFETIME) < 0 ? given : MAX_LIFETIME;
  }
}
