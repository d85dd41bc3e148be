package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A user agent on UDP that can meet a Digest challenge, and answers nothing. */
public record Agent(DatagramSocket socket, InetSocketAddress server) implements AutoCloseable {
  public static final String PASSWORD = "secret";
  static final String REALM = "example.com";

  /** At a loopback address, for a port on the first loopback address of the same family. */
  public static Agent at(String address, int serverPort) throws IOException {
    DatagramSocket socket = new DatagramSocket(new InetSocketAddress(address, 0));
    socket.setSoTimeout(30_000);
    return new Agent(
        socket, new InetSocketAddress(address.contains(":") ? "::1" : "127.0.0.1", serverPort));
  }

  /** The final response. Requests that come before it are passed over. */
  public Message send(Request request) throws IOException {
    write(request);
    Message next = read();
    while (!next.isResponse() || next.status() < 200) {
      next = read();
    }
    return next;
  }

  /** Adds the credentials for the challenge that this request gets (RFC 2617 3.2.2). */
  public Request authorize(Request request, String user, String password) throws IOException {
    return sign(request, send(request), user, password);
  }

  static Request sign(Request request, Message challenge, String user, String password) {
    assertThat(challenge.status()).as("%s", challenge).isIn(401, 407);
    boolean proxy = challenge.status() == 407;
    String nonce =
        challenge
            .header(proxy ? "Proxy-Authenticate" : "WWW-Authenticate")
            .replaceAll(".*nonce=\"([^\"]+)\".*", "$1");
    String method = request.method();
    String uri = request.uri();
    int sequence = Integer.parseInt(request.header("CSeq").split(" ")[0]);
    String proof =
        md5(md5(user, REALM, password), nonce, "00000001", "c", "auth", md5(method, uri));
    return request
        .with("CSeq", sequence + 1 + " " + method)
        .with(
            proxy ? "Proxy-Authorization" : "Authorization",
            "Digest username=\"%s\",realm=\"%s\",nonce=\"%s\",uri=\"%s\",response=\"%s\""
                    .formatted(user, REALM, nonce, uri, proof)
                + ",qop=auth,nc=00000001,cnonce=\"c\"");
  }

  public Message sendAs(String user, Request request) throws IOException {
    return send(authorize(request, user, PASSWORD));
  }

  public void write(Request request) throws IOException {
    String own = NetUtil.toSocketAddressString((InetSocketAddress) socket.getLocalSocketAddress());
    byte[] bytes = request.bytes("SIP/2.0/UDP " + own, "<sip:" + own + ">");
    socket.send(new DatagramPacket(bytes, bytes.length, server));
  }

  public Message read() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
    socket.receive(packet);
    return Message.read("UDP", new ByteArrayInputStream(packet.getData(), 0, packet.getLength()));
  }

  static String md5(String... parts) {
    try {
      byte[] text = String.join(":", parts).getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
