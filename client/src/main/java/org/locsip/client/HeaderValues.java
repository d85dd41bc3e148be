package org.locsip.client;

import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.sip.header.ContactHeader;

/** Reads the headers of a message that the stack has parsed. */
final class HeaderValues {
  private HeaderValues() {}

  static List<String> all(SIPMessage message, String name) {
    List<String> values = new ArrayList<>();
    message
        .getHeaders(name)
        .forEachRemaining((SIPHeader each) -> values.add(each.getHeaderValue()));
    return values;
  }

  static Optional<String> first(SIPMessage message, String name) {
    return all(message, name).stream().findFirst();
  }

  static Optional<String> contact(SIPMessage message) {
    return message.getHeader(ContactHeader.NAME) instanceof ContactHeader contact
            && contact.getAddress().getURI().isSipURI()
        ? Optional.of(contact.getAddress().getURI().toString())
        : Optional.empty();
  }
}
