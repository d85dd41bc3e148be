package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** The reg event package (RFC 3680): it finds what the registrar says of this client's contact. */
final class RegEventReader implements EventPackage {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:reginfo";

  /**
   * The state of our contact.
   *
   * @param event what has caused it, such as {@code shortened} or {@code deactivated}
   * @param time what is left of an active one, or the pause that a terminated one calls for
   */
  record Contact(boolean active, String event, @Nullable Duration time) {}

  private final UserAgent agent;
  private final Consumer<Contact> listener;
  private long version = -1;
  private boolean wantsRefresh;

  RegEventReader(UserAgent agent, Consumer<Contact> listener) {
    this.agent = agent;
    this.listener = listener;
  }

  @Override
  public String watcher() {
    return agent.identity();
  }

  @Override
  public String uri() {
    return agent.identity();
  }

  @Override
  public List<String> headers(boolean initial) {
    return List.of("Event: reg", "Accept: application/reginfo+xml");
  }

  @Override
  public @Nullable MimePart body(@Nullable MimePart keyId) {
    return null;
  }

  @Override
  public void reset() {
    version = -1;
    wantsRefresh = false;
  }

  @Override
  public void requestFullState() {
    wantsRefresh = true;
  }

  @Override
  public boolean wantsRefresh() {
    return wantsRefresh;
  }

  @Override
  public @Nullable String condition() {
    wantsRefresh = false;
    return null;
  }

  @Override
  public Map<String, EventSequence.Progress> progress() {
    return Map.of();
  }

  @Override
  public void process(SIPRequest notify, boolean pending) {
    byte[] content = notify.getRawContent();
    try {
      if (content != null && content.length > 0) {
        read(LocationDocumentReader.XML.read(content));
      }
    } catch (InvalidDocumentException e) {
      // It says nothing of our contact, and the next REGISTER finds out.
    }
  }

  /** RFC 3680 5.2. */
  private void read(Element reginfo) {
    long next = Objects.requireNonNullElse(number(reginfo, "version"), -1L);
    if (next < version) {
      return;
    }
    if (next > version + 1 && !"full".equals(reginfo.attribute("state"))) {
      requestFullState();
    }
    version = next;
    // The document also has the user's other identities, which may come and go by themselves.
    named(reginfo, "registration").stream()
        .filter(each -> Arguments.isSameUser(agent.identity(), each.attribute("aor")))
        .findFirst()
        .ifPresent(this::readRegistration);
  }

  private void readRegistration(Element registration) {
    List<Contact> ours =
        named(registration, "contact").stream()
            .filter(
                contact ->
                    named(contact, "uri").stream()
                        .anyMatch(uri -> agent.endpoint().stack().isContact(uri.text().strip())))
            .map(RegEventReader::contact)
            .toList();
    if (!ours.isEmpty()) {
      // An old binding of the same contact may be listed beside the present one.
      listener.accept(ours.stream().filter(Contact::active).findFirst().orElse(ours.get(0)));
    } else if ("terminated".equals(registration.attribute("state"))) {
      listener.accept(new Contact(false, "expired", null));
    }
  }

  private static Contact contact(Element contact) {
    boolean active = !"terminated".equals(contact.attribute("state"));
    Long seconds = number(contact, active ? "expires" : "retry-after");
    String event = String.valueOf(contact.attribute("event"));
    return new Contact(
        active,
        event.matches("[a-z]{1,20}") ? event : "unknown",
        seconds == null ? null : Duration.ofSeconds(Math.min(seconds, 999_999_999)));
  }

  private static @Nullable Long number(Element element, String attribute) {
    String digits = String.valueOf(element.attribute(attribute)).strip();
    return digits.matches("\\d{1,18}") ? Long.valueOf(digits) : null;
  }

  private static List<Element> named(Element parent, String name) {
    return parent.children().stream()
        .filter(child -> child.name().equals(name) && NAMESPACE.equals(child.namespace()))
        .toList();
  }
}
