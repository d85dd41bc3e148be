package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A Digest client that shares no code with the server. */
public record Login(String user, String password, String algorithm) {
  /** Sends the request, and adds the answer to the challenge that it must get. */
  public Request sign(Peer peer, Request request) {
    return sign(peer.send(request.without("Authorization")), request);
  }

  public Request sign(Message challenge, Request request) {
    assertThat(challenge.status()).as("%s", challenge).isEqualTo(401);
    String offer =
        challenge.headers("WWW-Authenticate").stream()
            .filter(line -> line.contains("algorithm=" + algorithm))
            .findFirst()
            .orElseThrow();
    String realm = offer.replaceFirst(".*realm=\"(.*?)\".*", "$1");
    String nonce = offer.replaceFirst(".*nonce=\"(.*?)\".*", "$1");
    String response =
        hash(
            hash(user, realm, password),
            nonce,
            "00000001:c:auth",
            hash(request.method(), request.uri()));
    return request.with(
        "Authorization",
        ("Digest username=\"%s\",realm=\"%s\",nonce=\"%s\",uri=\"%s\",response=\"%s\","
                + "algorithm=%s,qop=auth,nc=00000001,cnonce=\"c\"")
            .formatted(user, realm, nonce, request.uri(), response, algorithm));
  }

  private String hash(String... fields) {
    try {
      byte[] text = String.join(":", fields).getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
