package org.locsip.enablers.bsf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.spec.SecretKeySpec;
import org.locsip.enablers.bsf.Bootstrap.Failure;
import org.locsip.enablers.bsf.Bootstrap.Reason;
import org.locsip.enablers.diameter.AvpCode;
import org.locsip.enablers.diameter.Avps;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.DiameterRequest;
import org.locsip.enablers.diameter.Peer;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/** Asks the Bootstrapping Server Function for a terminal's key, over Zn (LOCSIP 6.2.1). */
public final class Bsf {
  private static final AvpCode USER_NAME = AvpCode.base(1);
  private static final AvpCode GBA_USER_SEC_SETTINGS = AvpCode.tgpp(400);
  private static final AvpCode TRANSACTION_IDENTIFIER = AvpCode.tgpp(401);
  private static final AvpCode NAF_ID = AvpCode.tgpp(402);
  private static final AvpCode GAA_SERVICE_IDENTIFIER = AvpCode.tgpp(403);
  private static final AvpCode KEY_EXPIRY_TIME = AvpCode.tgpp(404);
  private static final AvpCode ME_KEY_MATERIAL = AvpCode.tgpp(405);

  private static final int NOT_AUTHORIZED = 5402;
  private static final int TRANSACTION_IDENTIFIER_INVALID = 5403;

  /** LOCSIP's Ua security protocol identifier in the OMNA registry (LOCSIP 6.2.6.1). */
  private static final byte[] UA_PROTOCOL = {3, 0, 0, 0, 2};

  private static final int KEY_BYTES = 32;

  /** A peer may close the connection over a huge request, which would fail all others too. */
  private static final int MAX_BTID_LENGTH = 512;

  private final List<Peer> peers;
  private final byte[] nafId;
  private final List<String> services;
  private final SafeXml xml;
  private final AtomicLong requests = new AtomicLong(ThreadLocalRandom.current().nextInt());

  /**
   * A client that tries the peers in their order.
   *
   * @param nafName the host name from which terminals derive their key for this server
   * @param services the GAA services whose user security settings are asked for
   */
  public Bsf(List<Peer> peers, String nafName, List<String> services, SafeXml xml) {
    byte[] name = nafName.getBytes(UTF_8);
    this.peers = List.copyOf(peers);
    this.nafId =
        ByteBuffer.allocate(name.length + UA_PROTOCOL.length).put(name).put(UA_PROTOCOL).array();
    this.services = List.copyOf(services);
    this.xml = xml;
  }

  /**
   * Never blocks, and the result never fails. Its callbacks run on the connection's thread, and
   * must be brief.
   */
  public CompletableFuture<Bootstrap> fetch(String btid) {
    if (btid.isEmpty() || btid.length() > MAX_BTID_LENGTH) {
      return CompletableFuture.completedFuture(new Failure(Reason.UNKNOWN, "not a B-TID"));
    }
    CompletableFuture<Bootstrap> result =
        CompletableFuture.completedFuture(new Failure(Reason.UNREACHABLE, "no BSF is connected"));
    for (Peer peer : peers) {
      result =
          result.thenCompose(
              soFar ->
                  isUnreachable(soFar) && peer.isOpen()
                      ? peer.ask(request(btid)).thenApply(this::read)
                      : CompletableFuture.completedFuture(soFar));
    }
    return result;
  }

  private static boolean isUnreachable(Bootstrap bootstrap) {
    return bootstrap instanceof Failure failure && failure.reason() == Reason.UNREACHABLE;
  }

  private DiameterRequest request(String btid) {
    return new DiameterRequest(
        UUID.randomUUID().toString(),
        requests.incrementAndGet(),
        false,
        avps -> {
          services.forEach(service -> avps.text(GAA_SERVICE_IDENTIFIER, service));
          avps.text(TRANSACTION_IDENTIFIER, btid).bytes(NAF_ID, nafId);
        });
  }

  private Bootstrap read(DiameterReply reply) {
    if (!(reply instanceof DiameterReply.Answer answer)) {
      return new Failure(Reason.UNREACHABLE, reply.describe());
    }
    if (answer.isSuccess()) {
      return key(answer.avps());
    }
    Reason reason =
        switch (answer.result()) {
          case TRANSACTION_IDENTIFIER_INVALID -> Reason.UNKNOWN;
          case NOT_AUTHORIZED -> Reason.UNAUTHORIZED;
          default -> Reason.UNREACHABLE;
        };
    return new Failure(reason, reply.describe());
  }

  private Bootstrap key(Avps answer) {
    Optional<byte[]> key = answer.findBytes(ME_KEY_MATERIAL).filter(k -> k.length == KEY_BYTES);
    Optional<Instant> expires = answer.findTime(KEY_EXPIRY_TIME);
    if (key.isEmpty() || expires.isEmpty()) {
      return new Failure(Reason.UNREACHABLE, "an answer without a 256-bit key and its expiry");
    }
    Optional<byte[]> settings = answer.findBytes(GBA_USER_SEC_SETTINGS);
    try {
      return new Bootstrap.Key(
          new SecretKeySpec(key.get(), "HmacSHA256"),
          expires.get(),
          answer.findText(USER_NAME).orElse(null),
          settings.isEmpty() ? List.of() : publicIdentities(settings.get(), xml));
    } catch (InvalidDocumentException e) {
      return new Failure(Reason.UNREACHABLE, "GBA-UserSecSettings: " + e.getMessage());
    }
  }

  /**
   * Every {@code uid} of GBA-UserSecSettings (TS 29.109 annex A). The namespace changes with the
   * release, so the root's is taken.
   */
  static List<String> publicIdentities(byte[] settings, SafeXml xml)
      throws InvalidDocumentException {
    Element root = xml.read(settings);
    return root.subtree()
        .filter(e -> e.is(root.namespace(), "uid"))
        .map(Element::text)
        .distinct()
        .toList();
  }
}
