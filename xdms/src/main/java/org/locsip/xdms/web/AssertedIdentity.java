package org.locsip.xdms.web;

import static java.util.stream.Collectors.toSet;

import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.AddressBlocks;
import org.locsip.settings.Settings;
import org.locsip.xcap.ServerCredential;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The identities that need no password: the server's own, and those a trusted peer asserts. */
final class AssertedIdentity {
  private static final Logger LOG = LoggerFactory.getLogger(AssertedIdentity.class);
  private static final List<String> HEADERS =
      List.of("X-XCAP-Asserted-Identity", "X-3GPP-Asserted-Identity");

  /** One of a list: a URI in angle brackets after any display name, or in quotes, or bare. */
  private static final Pattern IDENTITY =
      Pattern.compile(
          "\\G\\s*+(?:(?:\"[^\"\\\\]*+\"\\s*+|[^\",<]*+)<([^>]*+)>|\"([^\"]*+)\"|([^\",<]++))"
              + "\\s*+(?:,|$)");

  /** An IP address or {@code localhost}. No page of another site can have one as its Host. */
  private static final Pattern NEEDS_NO_DNS = Pattern.compile("[0-9.]+|\\[[0-9a-f:.]+]|localhost");

  private final AddressBlocks trustedPeers;
  private final Set<String> ownNames;
  private final Users users;
  private final AtomicBoolean logged = new AtomicBoolean();

  AssertedIdentity(Settings settings) {
    trustedPeers = settings.get(Settings.HTTP_TRUSTED_PEERS);
    users = settings.users();
    ownNames =
        Stream.of(
                settings.get(Settings.XCAP_PUBLIC_ROOT).map(URI::getAuthority).stream(),
                settings.get(Settings.SIP_ADVERTISED_HOST).stream(),
                settings.get(Settings.SIP_ALIASES).stream())
            .flatMap(names -> names)
            .map(AssertedIdentity::hostOf)
            .collect(toSet());
  }

  Optional<Requester> of(XcapRequest request, InetAddress peer) {
    if (ServerCredential.matches(request.header(ServerCredential.HEADER).orElse(null))) {
      // The server itself only reads. The console writes, as the owner whom it asserts.
      return request.isRead() ? Optional.of(new Requester.Server()) : asserted(request);
    }
    return trustedPeers.contains(peer) && hasOwnHost(request)
        ? asserted(request)
        : Optional.empty();
  }

  /** For a request that {@link #of} did not accept: what its sender has to do. */
  String explain(XcapRequest request, InetAddress peer) {
    String advice = "log in with HTTP Digest";
    // The commands assert the owner for an outside XDMS's sake, and log in here.
    if (HEADERS.stream().allMatch(name -> request.header(name).isEmpty())
        || request.header(ServerCredential.HEADER).isPresent()) {
      return advice;
    }
    if (trustedPeers.contains(peer)) {
      return hasOwnHost(request)
          ? "the asserted identity is not a sip or tel URI, or the two headers disagree"
          : "an asserted identity needs a Host that is an address, localhost or the name in "
              + Settings.XCAP_PUBLIC_ROOT.variable();
    }
    String cause =
        "%s is not in %s, so the identity that it asserts is ignored"
            .formatted(peer.getHostAddress(), Settings.HTTP_TRUSTED_PEERS.variable());
    if (peer.isLoopbackAddress() && !logged.getAndSet(true)) {
      LOG.warn("XCAP: {}. See docs/security.md", cause);
    }
    return cause + ": " + advice;
  }

  /**
   * Guards against DNS rebinding: such a page sends its own name as Host, from a trusted address.
   */
  private boolean hasOwnHost(XcapRequest request) {
    return request
        .header("Host")
        .map(AssertedIdentity::hostOf)
        .filter(host -> ownNames.contains(host) || NEEDS_NO_DNS.matcher(host).matches())
        .isPresent();
  }

  private static String hostOf(String authority) {
    return authority.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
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
