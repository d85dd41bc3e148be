package org.locsip.enablers.charging;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.locsip.enablers.diameter.AvpCode;
import org.locsip.enablers.diameter.Avps;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.DiameterRequest;
import org.locsip.enablers.diameter.Peer;

/**
 * One unit of a service as a one-time event on Ro (RFC 8506 6).
 *
 * @param number makes the debit's End-to-End Identifier, and the next number the refund's
 */
record CreditRequest(Action action, EventRecord record, long number) implements SpooledRequest {
  enum Action {
    DEBIT,
    REFUND,
    /**
     * Undoes a debit that may or may not have been made. It is repeated as a possible duplicate,
     * which debits at most once (RFC 8506 6.5), and is refunded if that succeeds.
     */
    REVERSE
  }

  /** What an answer says. */
  enum Result {
    SUCCESS,
    /** The service costs nothing. */
    FREE,
    DENIED,
    /** This peer cannot take it now. */
    TEMPORARY_FAILURE,
    /** The request is at fault, or the charging system's configuration. */
    PERMANENT_FAILURE
  }

  private static final AvpCode RESULT_CODE = AvpCode.base(268);
  private static final AvpCode CC_REQUEST_NUMBER = AvpCode.base(415);
  private static final AvpCode CC_REQUEST_TYPE = AvpCode.base(416);
  private static final AvpCode CC_SERVICE_SPECIFIC_UNITS = AvpCode.base(417);
  private static final AvpCode GRANTED_SERVICE_UNIT = AvpCode.base(431);
  private static final AvpCode REQUESTED_ACTION = AvpCode.base(436);
  private static final AvpCode REQUESTED_SERVICE_UNIT = AvpCode.base(437);
  private static final AvpCode SERVICE_IDENTIFIER = AvpCode.base(439);
  private static final AvpCode MULTIPLE_SERVICES_INDICATOR = AvpCode.base(455);
  private static final AvpCode MULTIPLE_SERVICES_CREDIT_CONTROL = AvpCode.base(456);

  private static final int EVENT_REQUEST = 4;
  private static final int DIRECT_DEBITING = 0;
  private static final int REFUND_ACCOUNT = 1;
  private static final int MULTIPLE_SERVICES_SUPPORTED = 1;

  private static final long CREDIT_CONTROL_NOT_APPLICABLE = 4011;

  /** Service denied, credit limit reached, authorization rejected, user unknown. */
  private static final Set<Long> DENIALS = Set.of(4010L, 4012L, 5003L, 5030L);

  /** Throws if a member is missing or mistyped. */
  static CreditRequest read(JsonObject json) {
    return new CreditRequest(
        Action.valueOf(json.get("action").getAsString().toUpperCase(Locale.ROOT)),
        EventRecord.read(json),
        json.get("number").getAsLong());
  }

  CreditRequest as(Action other) {
    return new CreditRequest(other, record, number);
  }

  @Override
  public JsonObject toJson() {
    JsonObject json = record.toJson();
    json.addProperty("action", action.name().toLowerCase(Locale.ROOT));
    json.addProperty("number", number);
    return json;
  }

  CompletableFuture<DiameterReply> debit(Peer peer, boolean maybeSent) {
    return peer.ask(
        new DiameterRequest(record.id(), number, maybeSent, avps -> write(DIRECT_DEBITING, avps)));
  }

  private CompletableFuture<DiameterReply> refund(Peer peer, boolean maybeSent) {
    return peer.ask(
        new DiameterRequest(
            record.id() + ";refund",
            number + 1,
            maybeSent || record.possibleDuplicate(),
            avps -> write(REFUND_ACCOUNT, avps)));
  }

  /** A stored debit is always marked as a possible duplicate (RFC 8506 6.5). */
  @Override
  public CompletableFuture<DiameterReply> send(Peer peer, long line, boolean maybeSent) {
    return switch (action) {
      case DEBIT -> debit(peer, true);
      case REFUND -> refund(peer, maybeSent);
      case REVERSE ->
          debit(peer, true)
              .thenCompose(
                  reply ->
                      resultOf(reply) == Result.SUCCESS
                          ? refund(peer, maybeSent)
                          : completedFuture(reply));
    };
  }

  @Override
  public Verdict judge(DiameterReply.Answer answer) {
    return switch (resultOf(answer)) {
      case SUCCESS, FREE -> Verdict.ACCEPTED;
      case DENIED -> action == Action.REVERSE ? Verdict.ACCEPTED : Verdict.REFUSED;
      case TEMPORARY_FAILURE -> Verdict.SEND_AGAIN;
      case PERMANENT_FAILURE -> Verdict.REFUSED;
    };
  }

  /** In a successful answer, the service's own Result-Code decides (RFC 8506 5.1.2). */
  static Result resultOf(DiameterReply reply) {
    if (!(reply instanceof DiameterReply.Answer answer)) {
      return Result.TEMPORARY_FAILURE;
    }
    Avps service = answer.avps().findGroup(MULTIPLE_SERVICES_CREDIT_CONTROL).orElse(answer.avps());
    long code =
        answer.isSuccess() ? service.findUnsigned(RESULT_CODE).orElse(2001L) : answer.result();
    if (code / 1000 == 2) {
      return grantsNothing(service) ? Result.DENIED : Result.SUCCESS;
    } else if (code == CREDIT_CONTROL_NOT_APPLICABLE) {
      return Result.FREE;
    } else if (DENIALS.contains(code)) {
      return Result.DENIED;
    }
    return code < 5000 ? Result.TEMPORARY_FAILURE : Result.PERMANENT_FAILURE;
  }

  private static boolean grantsNothing(Avps service) {
    return service
        .findGroup(GRANTED_SERVICE_UNIT)
        .flatMap(granted -> granted.findBytes(CC_SERVICE_SPECIFIC_UNITS))
        .filter(units -> ByteBuffer.wrap(units).equals(ByteBuffer.allocate(Long.BYTES)))
        .isPresent();
  }

  private void write(int requestedAction, Avps request) {
    request
        .number(CC_REQUEST_TYPE, EVENT_REQUEST)
        .number(CC_REQUEST_NUMBER, 0)
        .number(REQUESTED_ACTION, requestedAction);
    record.watcher().forEach(payer -> ServiceInformation.writeSubscriptionId(payer, request));
    Avps service =
        request
            .number(MULTIPLE_SERVICES_INDICATOR, MULTIPLE_SERVICES_SUPPORTED)
            .group(MULTIPLE_SERVICES_CREDIT_CONTROL);
    service
        .group(REQUESTED_SERVICE_UNIT)
        .bytes(CC_SERVICE_SPECIFIC_UNITS, ByteBuffer.allocate(Long.BYTES).putLong(1).array());
    service.number(SERVICE_IDENTIFIER, serviceIdentifier());
    ServiceInformation.write(record, request);
  }

  /** The operator rates by these numbers, which the manual lists. */
  private int serviceIdentifier() {
    return switch (record.event()) {
      case SUBSCRIPTION -> record.expires() > 0 ? 1 : 3;
      case REFRESH -> 2;
      case DELIVERY -> 4;
      case END -> 5;
    };
  }
}
