package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.locsip.sigcomp.CompressionException;
import org.locsip.sigcomp.Decompressed;
import org.locsip.sigcomp.SigCompEndpoint;

/**
 * An IMS core for one terminal, over UDP. It registers the subscriber of 3GPP TS 35.208's first
 * test set with that set's challenge, takes only SigComp from it, and relays to the server.
 */
public final class Pcscf implements AutoCloseable {
  public static final String KEY = "465b5ce8b199b49faa5f0a2ee238a6bc";
  public static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";

  private static final String NONCE = "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=";
  private static final byte[] RES = HexFormat.of().parseHex("a54211d5e3ba50bf");
  private static final String COMPARTMENT = "terminal";
  private static final SocketAddress SERVER = new InetSocketAddress("127.0.0.1", WildFly.SIP_PORT);

  /** A message between the terminal and this proxy, and its datagram. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Passed(Message message, byte[] datagram) {}

  public final List<Passed> fromTerminal = new CopyOnWriteArrayList<>();
  public final List<Passed> toTerminal = new CopyOnWriteArrayList<>();

  private final DatagramSocket socket =
      new DatagramSocket(Ports.free(), InetAddress.getLoopbackAddress());
  private final String self = "127.0.0.1:" + socket.getLocalPort();
  private final SigCompEndpoint sigComp = new SigCompEndpoint();
  private final String user;
  private SocketAddress terminal;
  private volatile boolean registered;

  /** It asserts this public identity for the terminal. */
  public Pcscf(String user) throws IOException {
    this.user = user;
    new Thread(this::serve, "P-CSCF").start();
  }

  public String uri() {
    return "sip:" + self + ";comp=sigcomp";
  }

  public boolean isRegistered() {
    return registered;
  }

  private void serve() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        socket.receive(packet);
        byte[] bytes = Arrays.copyOf(packet.getData(), packet.getLength());
        if (packet.getSocketAddress().equals(SERVER)) {
          down(relayed(parse(bytes), ";comp=sigcomp"));
        } else if (sigComp.decompress(bytes) instanceof Decompressed.Message message) {
          sigComp.accept(COMPARTMENT, message);
          terminal = packet.getSocketAddress();
          fromTerminal.add(new Passed(parse(message.bytes()), bytes));
          up(parse(message.bytes()));
        }
      }
    } catch (IOException | GeneralSecurityException | CompressionException e) {
      if (!socket.isClosed()) {
        throw new IllegalStateException(e);
      }
    }
  }

  private void up(Message message)
      throws IOException, GeneralSecurityException, CompressionException {
    if (message.startLine().startsWith("REGISTER")) {
      down(register(message));
    } else if (!message.isResponse() && !registered) {
      down(message.response(403));
    } else if (!message.isResponse() && "reg".equals(message.header("Event"))) {
      down(message.response(489));
    } else {
      byte[] bytes = relayed(message, "", "P-Asserted-Identity: <" + user + ">");
      socket.send(new DatagramPacket(bytes, bytes.length, SERVER));
    }
  }

  private byte[] register(Message request) throws GeneralSecurityException {
    String realm = field(request, "realm");
    String ha1 = md5(field(request, "username"), realm, new String(RES, ISO_8859_1));
    String ha2 = md5("REGISTER", field(request, "uri"));
    if (!field(request, "response").equals(md5(ha1, NONCE, ha2))) {
      return request.response(
          401,
          "WWW-Authenticate: Digest realm=\"%s\", nonce=\"%s\", algorithm=AKAv1-MD5"
              .formatted(realm, NONCE));
    }
    registered = !request.header("Expires").equals("0");
    return request.response(200, "P-Associated-URI: <" + user + ">", "Expires: 3600");
  }

  /** As a stateless proxy passes it on (RFC 3261 16.11). */
  private byte[] relayed(Message message, String viaParameters, String... headers) {
    List<String> head = new ArrayList<>(message.head());
    if (message.isResponse()) {
      String vias = message.header("Via");
      head.removeIf(line -> line.startsWith("Via:"));
      head.add(1, "Via: " + vias.substring(vias.indexOf(',') + 1));
    } else {
      String branch = message.header("Via").replaceFirst(".*?branch=([^;,]+).*", "$1");
      head.removeIf(line -> line.startsWith("Route:"));
      head.add(1, "Via: SIP/2.0/UDP %s;branch=%s.1%s".formatted(self, branch, viaParameters));
      head.add("Record-Route: <sip:" + self + ";lr>");
      head.addAll(List.of(headers));
    }
    return (String.join("\r\n", head) + "\r\n\r\n" + message.text()).getBytes(UTF_8);
  }

  private void down(byte[] message) throws IOException, CompressionException {
    byte[] datagram = sigComp.compress(COMPARTMENT, message);
    toTerminal.add(new Passed(parse(message), datagram));
    socket.send(new DatagramPacket(datagram, datagram.length, terminal));
  }

  private static Message parse(byte[] bytes) throws IOException {
    return Message.read("UDP", new ByteArrayInputStream(bytes));
  }

  private static String field(Message request, String name) {
    return request.header("Authorization").replaceFirst(".* " + name + "=\"([^\"]*).*", "$1");
  }

  private static String md5(String... fields) throws GeneralSecurityException {
    byte[] text = String.join(":", fields).getBytes(ISO_8859_1);
    return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text));
  }

  @Override
  public void close() {
    socket.close();
  }
}
