package org.locsip.xdms.web;

import static java.util.stream.Collectors.toSet;

import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.AddressBlocks;
import org.locsip.xcap.ServerCredential;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;

/** The identities that need no password: the server's own, and those a trusted peer asserts. */
record AssertedIdentity(AddressBlocks trustedPeers, Users users) {
  private static final List<String> HEADERS =
      List.of("X-XCAP-Asserted-Identity", "X-3GPP-Asserted-Identity");

  /** One of a list: a URI in angle brackets after any display name, or in quotes, or bare. */
  private static final Pattern IDENTITY =
      Pattern.compile(
          "\\G\\s*+(?:(?:\"[^\"\\\\]*+\"\\s*+|[^\",<]*+)<([^>]*+)>|\"([^\"]*+)\"|([^\",<]++))"
              + "\\s*+(?:,|$)");

  Optional<Requester> of(XcapRequest request, InetAddress peer) {
    if (ServerCredential.matches(request.header(ServerCredential.HEADER).orElse(null))) {
      // The server itself only reads. The console writes, as the owner whom it asserts.
      return request.isRead() ? Optional.of(new Requester.Server()) : asserted(request);
    }
    return trustedPeers.contains(peer) ? asserted(request) : Optional.empty();
  }

  private Optional<Requester> asserted(XcapRequest request) {
    // A proxy that sets one header may pass the client's other one on, so both must agree.
    return HEADERS.stream()
        .flatMap(name -> request.header(name).stream())
        .map(this::parse)
        .reduce((some, others) -> some.stream().filter(others::contains).collect(toSet()))
        .filter(identities -> !identities.isEmpty())
        .map(Requester.User::new);
  }

  private Set<UserId> parse(String header) {
    return IDENTITY
        .matcher(header)
        .results()
        .flatMap(found -> Stream.of(found.group(1), found.group(2), found.group(3)))
        .filter(Objects::nonNull)
        .flatMap(uri -> users.parse(uri).stream())
        .collect(toSet());
  }
}
