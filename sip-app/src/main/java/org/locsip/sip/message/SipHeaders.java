package org.locsip.sip.message;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import javax.servlet.sip.SipServletMessage;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.policy.Watcher;

/** Reads and checks the headers of a SIP message, or of a part of its body. */
public record SipHeaders(Function<String, List<String>> lines) {
  private static final long DEFAULT_EXPIRES = 3_600;
  private static final Duration FOR_EVER = Duration.ofSeconds(Long.MAX_VALUE);
  private static final int MIN_EXPIRES = 5;
  public static final String FEATURE_TAG = "+g.oma.locsip";

  public static SipHeaders of(SipServletMessage message) {
    return new SipHeaders(
        name -> {
          List<String> values = new ArrayList<>();
          message.getHeaders(name).forEachRemaining(values::add);
          return values;
        });
  }

  /** The items of a header, whether they stand on one line or several. */
  public List<String> all(String name) {
    List<String> items = new ArrayList<>();
    for (String line : lines.apply(name)) {
      items.addAll(HeaderSyntax.split(line, ','));
    }
    items.removeIf(String::isEmpty);
    return Collections.unmodifiableList(items);
  }

  public List<HeaderValue> elements(String name) {
    List<HeaderValue> elements = new ArrayList<>();
    all(name).forEach(item -> elements.add(HeaderValue.parse(item)));
    return elements;
  }

  public Optional<HeaderValue> first(String name) {
    List<String> found = lines.apply(name);
    return found.isEmpty() ? Optional.empty() : Optional.of(HeaderValue.parse(found.get(0)));
  }

  /** A header that holds one token, such as an entity tag. */
  public @Nullable String single(String name) throws SipRefusal {
    List<String> items = all(name);
    if (lines.apply(name).isEmpty()) {
      return null;
    }
    if (items.size() != 1 || items.get(0).contains(" ") || items.get(0).contains("\t")) {
      throw new SipRefusal(400, name + " must hold exactly one value");
    }
    return items.get(0);
  }

  /** Who the network says is asking (RFC 3325). From is never trusted. */
  public Watcher sender(Users users) throws SipRefusal {
    Set<UserId> identities = new LinkedHashSet<>();
    UserId sipForm = null;
    for (String item : all("P-Asserted-Identity")) {
      // This header has no parameters of its own, so those after a bare URI are the URI's.
      String uri = item.contains("<") ? HeaderValue.parse(item).uri() : item;
      UserId identity =
          users
              .parse(uri)
              .orElseThrow(
                  () -> new SipRefusal(400, "P-Asserted-Identity is not a sip or tel URI"));
      if (!"anonymous.invalid".equals(identity.domain())) {
        identities.add(identity);
      }
      if (identity.isTel() && sipForm == null) {
        sipForm = users.sipFormOfNumber(uri).orElse(null);
      }
    }
    boolean hidden = false;
    for (String item : all("Privacy")) {
      hidden |= HeaderSyntax.split(item, ';').stream().anyMatch("id"::equalsIgnoreCase);
    }
    return new Watcher(Set.copyOf(identities), hidden || identities.isEmpty(), sipForm);
  }

  public boolean cameThroughAProxy() {
    return all("Via").size() > 1;
  }

  public boolean isEmergency() {
    return first("Priority").map(HeaderValue::token).filter("emergency"::equals).isPresent();
  }

  /** LOCSIP Appendix D, where RFC 3841 or RFC 3840 puts it. */
  public void requireFeatureTag() throws SipRefusal {
    if (!hasFeatureTag("Accept-Contact") && !hasFeatureTag("Contact")) {
      throw new SipRefusal(
          403, "the " + FEATURE_TAG + " feature tag is missing from Accept-Contact");
    }
  }

  private boolean hasFeatureTag(String name) {
    for (HeaderValue element : elements(name)) {
      String value = element.parameter(FEATURE_TAG);
      if ("".equals(value) || "true".equalsIgnoreCase(value)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Refuses the options in Require or Proxy-Require that are not among these (RFC 3261 8.2.2.3).
   */
  public void requireKnownOptions(String name, Collection<String> known) throws SipRefusal {
    List<String> unknown = all(name).stream().filter(option -> !known.contains(option)).toList();
    if (!unknown.isEmpty()) {
      String options = String.join(", ", unknown);
      throw new SipRefusal(420, "not supported: " + options, Map.of("Unsupported", options));
    }
  }

  public void requireAccepted(String type) throws SipRefusal {
    if (!accepts(type)) {
      throw new SipRefusal(406, "Accept must include " + type, Map.of("Accept", type));
    }
  }

  /** Whether Accept covers this type. Without that header the event package's own type is meant. */
  public boolean accepts(String type) {
    String family = type.substring(0, type.indexOf('/')) + "/*";
    List<HeaderValue> ranges = elements("Accept");
    for (String range : List.of(type, family, "*/*")) {
      for (HeaderValue element : ranges) {
        if (element.token().equals(range)) {
          String weight = element.parameter("q");
          return weight == null || !weight.matches("0(\\.0*)?");
        }
      }
    }
    return lines.apply("Accept").isEmpty();
  }

  /** The lifetime to grant, which may be shorter than the one asked for (RFC 6665 4.2.1.1). */
  public Duration expires(int maxSeconds) throws SipRefusal {
    // The container has checked that it is a number, but not how large.
    long seconds =
        first("Expires")
            .map(
                element ->
                    Objects.requireNonNullElse(HeaderValue.seconds(element.value()), FOR_EVER)
                        .toSeconds())
            .orElse(DEFAULT_EXPIRES);
    if (seconds > 0 && seconds < MIN_EXPIRES) {
      throw new SipRefusal(
          423,
          "Expires must be 0, or at least " + MIN_EXPIRES,
          Map.of("Min-Expires", Integer.toString(MIN_EXPIRES)));
    }
    return Duration.ofSeconds(Math.min(seconds, maxSeconds));
  }
}
