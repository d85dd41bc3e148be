package org.locsip.enablers.charging;

import org.locsip.enablers.diameter.AvpCode;
import org.locsip.enablers.diameter.Avps;
import org.locsip.notifier.model.Chargeable.Kind;

/** The AVPs that describe an event, on Rf and Ro alike (TS 32.260, TS 32.299). */
final class ServiceInformation {
  private static final AvpCode EVENT_TIMESTAMP = AvpCode.base(55);
  private static final AvpCode SERVICE_CONTEXT_ID = AvpCode.base(461);
  private static final AvpCode SUBSCRIPTION_ID = AvpCode.base(443);
  private static final AvpCode SUBSCRIPTION_ID_DATA = AvpCode.base(444);
  private static final AvpCode SUBSCRIPTION_ID_TYPE = AvpCode.base(450);
  private static final AvpCode EVENT_TYPE = AvpCode.tgpp(823);
  private static final AvpCode SIP_METHOD = AvpCode.tgpp(824);
  private static final AvpCode ROLE_OF_NODE = AvpCode.tgpp(829);
  private static final AvpCode USER_SESSION_ID = AvpCode.tgpp(830);
  private static final AvpCode CALLING_PARTY_ADDRESS = AvpCode.tgpp(831);
  private static final AvpCode CALLED_PARTY_ADDRESS = AvpCode.tgpp(832);
  private static final AvpCode TIME_STAMPS = AvpCode.tgpp(833);
  private static final AvpCode SIP_RESPONSE_TIMESTAMP = AvpCode.tgpp(835);
  private static final AvpCode INTER_OPERATOR_IDENTIFIER = AvpCode.tgpp(838);
  private static final AvpCode ORIGINATING_IOI = AvpCode.tgpp(839);
  private static final AvpCode TERMINATING_IOI = AvpCode.tgpp(840);
  private static final AvpCode IMS_CHARGING_IDENTIFIER = AvpCode.tgpp(841);
  private static final AvpCode CAUSE_CODE = AvpCode.tgpp(861);
  private static final AvpCode NODE_FUNCTIONALITY = AvpCode.tgpp(862);
  private static final AvpCode SERVICE_SPECIFIC_DATA = AvpCode.tgpp(863);
  private static final AvpCode SERVICE_INFORMATION = AvpCode.tgpp(873);
  private static final AvpCode IMS_INFORMATION = AvpCode.tgpp(876);
  private static final AvpCode EXPIRES = AvpCode.tgpp(888);
  private static final AvpCode SERVICE_SPECIFIC_INFO = AvpCode.tgpp(1249);

  private static final int END_USER_E164 = 0;
  private static final int END_USER_SIP_URI = 2;
  private static final int ORIGINATING_ROLE = 0;
  private static final int TERMINATING_ROLE = 1;
  private static final int APPLICATION_SERVER = 6;
  private static final int SUCCESSFUL_TRANSACTION = -1;
  private static final int END_OF_SUBSCRIBE_DIALOG = -2;

  private ServiceInformation() {}

  /** Returns the Service-Information group. */
  static Avps write(EventRecord record, Avps request) {
    Avps service =
        request
            .time(EVENT_TIMESTAMP, record.time())
            .text(SERVICE_CONTEXT_ID, "32260@3gpp.org")
            .group(SERVICE_INFORMATION);
    Avps ims = service.group(IMS_INFORMATION);
    if (record.event() == Kind.DELIVERY) {
      ims.group(EVENT_TYPE).text(SIP_METHOD, "NOTIFY");
    } else {
      ims.group(EVENT_TYPE).text(SIP_METHOD, "SUBSCRIBE").number(EXPIRES, record.expires());
    }
    ims.number(ROLE_OF_NODE, record.originating() ? ORIGINATING_ROLE : TERMINATING_ROLE)
        .number(NODE_FUNCTIONALITY, APPLICATION_SERVER)
        .text(USER_SESSION_ID, record.callId());
    // The parties are the dialog's, so the watcher is the caller in a NOTIFY's record too.
    record.watcher().forEach(identity -> ims.text(CALLING_PARTY_ADDRESS, identity));
    ims.text(CALLED_PARTY_ADDRESS, record.target());
    ims.group(TIME_STAMPS).time(SIP_RESPONSE_TIMESTAMP, record.time());
    writeOperators(record, ims);
    ims.text(IMS_CHARGING_IDENTIFIER, record.icid());
    // No standard AVP tells a refresh from a new subscription.
    ims.group(SERVICE_SPECIFIC_INFO).text(SERVICE_SPECIFIC_DATA, record.eventName());
    if (record.unconfirmed()) {
      ims.group(SERVICE_SPECIFIC_INFO).text(SERVICE_SPECIFIC_DATA, "unconfirmed");
    }
    ims.number(
        CAUSE_CODE, record.event() == Kind.END ? END_OF_SUBSCRIBE_DIALOG : SUCCESSFUL_TRANSACTION);
    return service;
  }

  static void writeSubscriptionId(String uri, Avps parent) {
    boolean isNumber = uri.matches("(?i)tel:\\+\\d+");
    parent
        .group(SUBSCRIPTION_ID)
        .number(SUBSCRIPTION_ID_TYPE, isNumber ? END_USER_E164 : END_USER_SIP_URI)
        .text(SUBSCRIPTION_ID_DATA, isNumber ? uri.substring("tel:+".length()) : uri);
  }

  private static void writeOperators(EventRecord record, Avps ims) {
    if (record.origIoi() == null && record.termIoi() == null) {
      return;
    }
    Avps operators = ims.group(INTER_OPERATOR_IDENTIFIER);
    if (record.origIoi() != null) {
      operators.text(ORIGINATING_IOI, record.origIoi());
    }
    if (record.termIoi() != null) {
      operators.text(TERMINATING_IOI, record.termIoi());
    }
  }
}
