package org.locsip.xdms.web;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.settings.TrustedProxies;
import org.locsip.xcap.ServerCredential;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The identities that need no password: the server's own, and those a trusted peer asserts. */
final class AssertedIdentity {
  private static final Logger LOG = LoggerFactory.getLogger(AssertedIdentity.class);

  private final TrustedProxies proxies;
  private final AtomicBoolean logged = new AtomicBoolean();

  AssertedIdentity(Settings settings) {
    proxies = new TrustedProxies(settings);
  }

  Optional<Requester> of(XcapRequest request, InetAddress peer) {
    if (ServerCredential.matches(request.header(ServerCredential.HEADER).orElse(null))) {
      // The server itself only reads. The console writes, as the owner whom it asserts.
      return request.isRead()
          ? Optional.of(new Requester.Server())
          : user(proxies.claimed(request::header));
    }
    return user(proxies.identities(peer, request::header));
  }

  /** For a request that {@link #of} did not accept: what its sender has to do. */
  String explain(XcapRequest request, InetAddress peer) {
    String advice = "log in with HTTP Digest";
    // The commands assert the owner for an outside XDMS's sake, and log in here.
    if (TrustedProxies.HEADERS.stream().allMatch(name -> request.header(name).isEmpty())
        || request.header(ServerCredential.HEADER).isPresent()) {
      return advice;
    }
    if (proxies.contains(peer)) {
      return proxies.hasOwnHost(request::header)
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

  private static Optional<Requester> user(Set<UserId> identities) {
    return identities.isEmpty() ? Optional.empty() : Optional.of(new Requester.User(identities));
  }
}
