package org.locsip.container.transaction;

import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;

/**
 * The requests that an overloaded server still serves: an emergency, a probe, and what refreshes or
 * ends state that it already has. Refusing those would only bring more work.
 */
final class OverloadExemptions {
  private OverloadExemptions() {}

  static boolean include(InboundMessage request) {
    MessageHead head = request.head();
    return include(
        head.method(),
        RequestChecks.isInDialog(head),
        head.first("Priority"),
        head.first("SIP-If-Match") != null,
        request.body().length);
  }

  /** Takes single values, so that {@link UnparsedRequest} can ask without parsing the request. */
  static boolean include(
      String method,
      boolean inDialog,
      @Nullable String priority,
      boolean hasIfMatch,
      int bodyBytes) {
    return inDialog
        || (priority != null
            && HeaderSyntax.split(priority, ';').get(0).equalsIgnoreCase("emergency"))
        || (hasIfMatch && bodyBytes == 0)
        || method.equals("OPTIONS");
  }
}
