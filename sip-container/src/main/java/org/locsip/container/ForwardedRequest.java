package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Set;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.CertifiedNames;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.SipTransport;

/**
 * The encoding of a request that one node of a cluster passes to another. It includes what only the
 * first node knows: the source, the transport and the certificate's names.
 */
final class ForwardedRequest {
  private static final int VERSION = 1;

  private ForwardedRequest() {}

  /** A flow that ends at another node. That node sends the response, so nothing is written here. */
  static final class RemoteFlow extends Flow {
    /** How many of the Route values named that node. */
    final int ownRoutes;

    RemoteFlow(
        ListenerConfig here,
        SipTransport over,
        InetSocketAddress peer,
        CertifiedNames names,
        int routes) {
      super(here, over, peer, names);
      ownRoutes = routes;
    }

    @Override
    public boolean isRelayed() {
      return true;
    }

    @Override
    public boolean write(byte[] message) {
      return true;
    }
  }

  static byte[] pack(ServerTransaction request, int ownRoutes) {
    Flow flow = request.flow();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(2_048);
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      out.writeUTF(flow.transport().name());
      write(out, flow.peer().getAddress().getAddress());
      out.writeInt(flow.peer().getPort());
      write(out, flow.certifiedNames().domains());
      write(out, flow.certifiedNames().hosts());
      out.writeInt(ownRoutes);
      write(out, request.head().encode(new byte[0]));
      write(out, request.body());
      // Last and optional, as a node of an earlier release neither writes nor reads it.
      String emergencyClient = flow.certifiedNames().emergencyClient();
      if (emergencyClient != null) {
        out.writeUTF(emergencyClient);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static InboundMessage unpack(byte[] encoded, ListenerConfig here) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(encoded));
    if (in.readByte() != VERSION) {
      throw new IOException("another node passes requests on in a format that this one lacks");
    }
    SipTransport transport = SipTransport.valueOf(in.readUTF());
    InetSocketAddress peer =
        new InetSocketAddress(InetAddress.getByAddress(bytes(in)), in.readInt());
    Set<String> domains = names(in);
    Set<String> hosts = names(in);
    int ownRoutes = in.readInt();
    MessageHead head = MessageHead.read(new String(bytes(in), UTF_8));
    byte[] body = bytes(in);
    CertifiedNames names =
        new CertifiedNames(domains, hosts, in.available() > 0 ? in.readUTF() : null);
    Flow flow = new RemoteFlow(here, transport, peer, names, ownRoutes);
    return new InboundMessage(head, body, flow, System.nanoTime());
  }

  private static void write(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void write(DataOutputStream out, Set<String> names) throws IOException {
    out.writeInt(names.size());
    for (String name : names) {
      out.writeUTF(name);
    }
  }

  private static byte[] bytes(DataInputStream in) throws IOException {
    return in.readNBytes(in.readInt());
  }

  private static Set<String> names(DataInputStream in) throws IOException {
    String[] names = new String[in.readInt()];
    for (int i = 0; i < names.length; i++) {
      names[i] = in.readUTF();
    }
    return Set.of(names);
  }
}
