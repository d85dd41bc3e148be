package org.locsip.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A name server on loopback. */
final class ScriptedDns implements AutoCloseable {
  private final List<Record> zone = new CopyOnWriteArrayList<>();
  private final DatagramSocket socket;

  ScriptedDns() {
    try {
      socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    new Thread(this::serve).start();
  }

  InetSocketAddress address() {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  /** Such as {@code a.test A 127.0.0.1}. */
  void add(String line) throws IOException {
    String[] words = line.split(" ", 3);
    Name owner = Name.fromString(words[0] + ".");
    zone.add(Record.fromString(owner, Type.value(words[1]), DClass.IN, 60, words[2], Name.root));
  }

  private void serve() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[1_024], 1_024);
        socket.receive(packet);
        Message reply = new Message(Arrays.copyOf(packet.getData(), packet.getLength()));
        reply.getHeader().setFlag(Flags.QR);
        for (Record record : zone) {
          if (record.sameRRset(reply.getQuestion())) {
            reply.addRecord(record, Section.ANSWER);
          }
        }
        packet.setData(reply.toWire());
        socket.send(packet);
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
