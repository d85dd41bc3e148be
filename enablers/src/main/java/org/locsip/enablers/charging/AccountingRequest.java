package org.locsip.enablers.charging;

import org.locsip.enablers.diameter.Avps;
import org.locsip.enablers.diameter.Code;
import org.locsip.notifier.enabler.Chargeable.Kind;

/** An event record as the AVPs of an Accounting-Request (TS 32.260, TS 32.299). */
final class AccountingRequest {
  private static final Code EVENT_TIMESTAMP = Code.base(55);
  private static final Code SERVICE_CONTEXT_ID = Code.base(461);
  private static final Code ACCOUNTING_RECORD_TYPE = Code.base(480);
  private static final Code ACCOUNTING_RECORD_NUMBER = Code.base(485);
  private static final Code EVENT_TYPE = Code.tgpp(823);
  private static final Code SIP_METHOD = Code.tgpp(824);
  private static final Code ROLE_OF_NODE = Code.tgpp(829);
  private static final Code USER_SESSION_ID = Code.tgpp(830);
  private static final Code CALLING_PARTY_ADDRESS = Code.tgpp(831);
  private static final Code CALLED_PARTY_ADDRESS = Code.tgpp(832);
  private static final Code TIME_STAMPS = Code.tgpp(833);
  private static final Code SIP_RESPONSE_TIMESTAMP = Code.tgpp(835);
  private static final Code INTER_OPERATOR_IDENTIFIER = Code.tgpp(838);
  private static final Code ORIGINATING_IOI = Code.tgpp(839);
  private static final Code TERMINATING_IOI = Code.tgpp(840);
  private static final Code IMS_CHARGING_IDENTIFIER = Code.tgpp(841);
  private static final Code CAUSE_CODE = Code.tgpp(861);
  private static final Code NODE_FUNCTIONALITY = Code.tgpp(862);
  private static final Code SERVICE_SPECIFIC_DATA = Code.tgpp(863);
  private static final Code SERVICE_INFORMATION = Code.tgpp(873);
  private static final Code IMS_INFORMATION = Code.tgpp(876);
  private static final Code EXPIRES = Code.tgpp(888);
  private static final Code SERVICE_SPECIFIC_INFO = Code.tgpp(1249);

  private static final int EVENT_RECORD = 1;
  private static final int TERMINATING_ROLE = 1;
  private static final int APPLICATION_SERVER = 6;
  private static final int SUCCESSFUL_TRANSACTION = -1;
  private static final int END_OF_SUBSCRIBE_DIALOG = -2;

  private AccountingRequest() {}

  static void write(EventRecord record, Avps request) {
    Avps ims =
        request
            .number(ACCOUNTING_RECORD_TYPE, EVENT_RECORD)
            .number(ACCOUNTING_RECORD_NUMBER, 0)
            .time(EVENT_TIMESTAMP, record.time())
            .text(SERVICE_CONTEXT_ID, "32260@3gpp.org")
            .group(SERVICE_INFORMATION)
            .group(IMS_INFORMATION);
    if (record.event() == Kind.DELIVERY) {
      ims.group(EVENT_TYPE).text(SIP_METHOD, "NOTIFY");
    } else {
      ims.group(EVENT_TYPE).text(SIP_METHOD, "SUBSCRIBE").number(EXPIRES, record.expires());
    }
    ims.number(ROLE_OF_NODE, TERMINATING_ROLE)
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
    ims.number(
        CAUSE_CODE, record.event() == Kind.END ? END_OF_SUBSCRIBE_DIALOG : SUCCESSFUL_TRANSACTION);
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
