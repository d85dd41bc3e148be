package org.locsip.settings;

import static java.util.stream.Collectors.toSet;

import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * The HTTP peers that may assert a user's identity, and how they do it. A request is given as a
 * function from a header's name to its values, joined by commas.
 */
public final class TrustedProxies {
  public static final List<String> HEADERS =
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

  public TrustedProxies(Settings settings) {
    trustedPeers = settings.get(Settings.HTTP_TRUSTED_PEERS);
    users = settings.users();
    ownNames =
        Stream.of(
                settings.get(Settings.XCAP_PUBLIC_ROOT).map(URI::getAuthority).stream(),
                settings.get(Settings.SIP_ADVERTISED_HOST).stream(),
                settings.get(Settings.SIP_ALIASES).stream())
            .flatMap(names -> names)
            .map(TrustedProxies::hostOf)
            .collect(toSet());
  }

  /** The user's identities. Empty unless a trusted peer has asserted them. */
  public Set<UserId> identities(InetAddress peer, Function<String, Optional<String>> request) {
    return contains(peer) && hasOwnHost(request) ? claimed(request) : Set.of();
  }

  public boolean contains(InetAddress peer) {
    return trustedPeers.contains(peer);
  }

  /**
   * Guards against DNS rebinding: such a page sends its own name as Host, from a trusted address.
   */
  public boolean hasOwnHost(Function<String, Optional<String>> request) {
    return request
        .apply("Host")
        .map(TrustedProxies::hostOf)
        .filter(host -> ownNames.contains(host) || NEEDS_NO_DNS.matcher(host).matches())
        .isPresent();
  }

  /** What the headers say, whoever has sent them. */
  public Set<UserId> claimed(Function<String, Optional<String>> request) {
    // A proxy that sets one header may pass the client's other one on, so both must agree.
    return HEADERS.stream()
        .flatMap(name -> request.apply(name).stream())
        .map(this::parse)
        .reduce((some, others) -> some.stream().filter(others::contains).collect(toSet()))
        .orElse(Set.of());
  }

  private static String hostOf(String authority) {
    return authority.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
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
