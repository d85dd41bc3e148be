package org.locsip.enablers.charging;

import com.google.gson.JsonObject;
import java.util.concurrent.CompletableFuture;
import org.locsip.enablers.diameter.AvpCode;
import org.locsip.enablers.diameter.Avps;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.DiameterRequest;
import org.locsip.enablers.diameter.Peer;

/** An event record as an Accounting-Request on Rf (TS 32.260, TS 32.299). */
record AccountingRequest(EventRecord record) implements SpooledRequest {
  private static final AvpCode ACCOUNTING_RECORD_TYPE = AvpCode.base(480);
  private static final AvpCode ACCOUNTING_RECORD_NUMBER = AvpCode.base(485);
  private static final int EVENT_RECORD = 1;

  @Override
  public JsonObject toJson() {
    return record.toJson();
  }

  @Override
  public CompletableFuture<DiameterReply> send(Peer peer, long line, boolean maybeSent) {
    boolean repeated = maybeSent || record.possibleDuplicate();
    return peer.ask(new DiameterRequest(record.id(), line, repeated, this::write));
  }

  @Override
  public Verdict judge(DiameterReply.Answer answer) {
    if (answer.isSuccess()) {
      return Verdict.ACCEPTED;
    }
    return answer.isPermanentFailure() ? Verdict.REFUSED : Verdict.SEND_AGAIN;
  }

  private void write(Avps request) {
    request.number(ACCOUNTING_RECORD_TYPE, EVENT_RECORD).number(ACCOUNTING_RECORD_NUMBER, 0);
    Avps service = ServiceInformation.write(record, request);
    ServiceInformation.writeSubscriptionId(record.servedUser(), service);
  }
}
