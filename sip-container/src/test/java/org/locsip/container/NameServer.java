package org.locsip.container;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A DNS server on loopback. It never answers for a name with "silent" in it. */
public final class NameServer implements AutoCloseable {
  public final List<String> asked = new CopyOnWriteArrayList<>();

  /** The types, such as AAAA, that get SERVFAIL. */
  public final Set<String> failing = ConcurrentHashMap.newKeySet();

  public volatile boolean silent;

  /** Of the records that are added from now on. */
  public volatile long ttl = 60;

  private final List<Record> records = new CopyOnWriteArrayList<>();
  private final List<Record> inEveryAnswer = new CopyOnWriteArrayList<>();
  private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());

  public NameServer() throws IOException {
    Thread thread = new Thread(this::serve);
    thread.setDaemon(true);
    thread.start();
  }

  public InetSocketAddress address() {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  /** Each as name, type and data, such as {@code a.test A 127.0.0.1}. */
  public void add(String... lines) throws IOException {
    for (String line : lines) {
      records.add(record(line));
    }
  }

  public void clear() {
    records.clear();
  }

  void addToEveryAnswer(String... lines) throws IOException {
    for (String line : lines) {
      inEveryAnswer.add(record(line));
    }
  }

  private Record record(String line) throws IOException {
    String[] words = line.split(" ", 3);
    Name name = Name.fromString(words[0], Name.root);
    return Record.fromString(name, Type.value(words[1]), DClass.IN, ttl, words[2], Name.root);
  }

  private void serve() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[512], 512);
        socket.receive(packet);
        Message message = new Message(Arrays.copyOf(packet.getData(), packet.getLength()));
        Record question = message.getQuestion();
        asked.add(question.getName() + " " + Type.string(question.getType()));
        message.getHeader().setFlag(Flags.QR);
        records.stream()
            .filter(record -> record.getName().equals(question.getName()))
            .filter(record -> record.getType() == question.getType())
            .forEach(record -> message.addRecord(record, Section.ANSWER));
        inEveryAnswer.forEach(record -> message.addRecord(record, Section.ANSWER));
        if (failing.contains(Type.string(question.getType()))) {
          message.removeAllRecords(Section.ANSWER);
          message.getHeader().setRcode(Rcode.SERVFAIL);
        }
        if (!silent && !question.getName().toString().contains("silent")) {
          packet.setData(message.toWire());
          socket.send(packet);
        }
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
