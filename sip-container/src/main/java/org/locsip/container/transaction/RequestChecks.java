package org.locsip.container.transaction;

import java.util.List;
import java.util.Set;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.RejectedMessageException;

/** Checks on a request's raw header fields, before they are parsed. */
final class RequestChecks {
  /** These only ever belong to a call, and there are no calls here. */
  private static final Set<String> IN_CALL = Set.of("BYE", "PRACK", "UPDATE", "INFO", "CANCEL");

  private static final Set<String> NEED_CONTACT = Set.of("SUBSCRIBE", "REFER");
  private static final List<String> REQUIRED = List.of("From", "To", "Call-ID", "CSeq");

  private RequestChecks() {}

  /** What any message must pass, since its fields may be copied into another. */
  static void checkFields(MessageHead head) throws RejectedMessageException {
    for (MessageHead.Field field : head.fields()) {
      if (field.name().isEmpty()) {
        throw new RejectedMessageException(400, "a header line has no name");
      }
      if (field.hasControlCharacter()) {
        throw new RejectedMessageException(
            400, "a control character in the " + field.name() + " header");
      }
    }
    for (String name : REQUIRED) {
      require(head, name);
    }
  }

  /** Refuses, with a cause, the requests that the dispatcher would drop or relay. */
  static void checkMethod(MessageHead request, boolean inDialog) throws RejectedMessageException {
    String method = request.method();
    if (IN_CALL.contains(method) || (method.equals("NOTIFY") && !inDialog)) {
      throw new RejectedMessageException(481, "no such dialog or transaction");
    }
    if (method.equals("INVITE") || method.equals("ACK")) {
      throw new RejectedMessageException(501, "this server takes no calls");
    }
    if (NEED_CONTACT.contains(method) && !inDialog) {
      require(request, "Contact");
    }
    if (method.equals("PUBLISH") && request.first("Event") == null) {
      throw new RejectedMessageException(489, "no Event header");
    }
    if (method.equals("NOTIFY")) {
      require(request, "Event");
      require(request, "Subscription-State");
    }
  }

  static boolean isInDialog(MessageHead request) {
    return HeaderSyntax.parameter(String.valueOf(request.first("To")), "tag") != null;
  }

  private static void require(MessageHead head, String name) throws RejectedMessageException {
    if (head.first(name) == null) {
      throw new RejectedMessageException(400, "no " + name + " header");
    }
  }
}
