package org.locsip.sip.hsa;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Who may use the location service at all, whatever a Target's rules say. */
final class ServiceUsers {
  private final Users users;
  private final Set<String> allowed;
  private final Set<String> barred;

  /** Each list holds URIs and domains. An empty {@code allowed} means every local user. */
  ServiceUsers(Users users, List<String> allowed, List<String> barred) {
    this.users = users;
    this.allowed = canonical(allowed);
    this.barred = canonical(barred);
  }

  /** The user whose limits the request counts against. */
  UserId authorize(SipHeaders headers) throws SipRefusal {
    Watcher served = servedUser(headers);
    UserId user =
        principal(served)
            .orElseThrow(
                () -> new SipRefusal(403, "the location service needs an asserted identity"));
    boolean may =
        allowed.isEmpty()
            ? served.identities().stream().anyMatch(this::isLocal)
            : in(allowed, served);
    if (!may || in(barred, served)) {
      throw new SipRefusal(403, user + " may not use the location service");
    }
    return user;
  }

  Optional<UserId> served(SipHeaders headers) throws SipRefusal {
    return principal(servedUser(headers));
  }

  /** RFC 5502: P-Served-User decides. If it is also asserted, so are that user's other names. */
  private Watcher servedUser(SipHeaders headers) throws SipRefusal {
    Watcher asserted = headers.sender(users);
    Optional<HeaderValue> header = headers.first("P-Served-User");
    if (header.isEmpty()) {
      return asserted;
    }
    Watcher served =
        Watcher.parse(header.get().uri(), users)
            .orElseThrow(() -> new SipRefusal(400, "P-Served-User is not a sip or tel URI"));
    if (!asserted.identities().containsAll(served.identities())) {
      return served;
    }
    return served.numberInSipForm() == null
        ? asserted
        : new Watcher(asserted.identities(), false, served.numberInSipForm());
  }

  /** The SIP identity before the number, so that the order in a header makes no difference. */
  private static Optional<UserId> principal(Watcher user) {
    return user.identities().stream().min(Comparator.comparing(UserId::uri));
  }

  private boolean isLocal(UserId user) {
    String domain = user.domain();
    return domain == null || users.isLocal(domain);
  }

  private static boolean in(Set<String> list, Watcher user) {
    return user.identities().stream().map(UserId::uri).anyMatch(list::contains)
        || user.domains().anyMatch(list::contains);
  }

  private Set<String> canonical(List<String> list) {
    return list.stream()
        .map(item -> users.parse(item).map(UserId::uri).orElse(Users.canonicalHost(item)))
        .collect(Collectors.toUnmodifiableSet());
  }
}
