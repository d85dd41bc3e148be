package org.locsip.notifier.model;

/** An immutable record that outlives the process. */
public interface Stored {
  /**
   * What a record is kept under.
   *
   * @param home picks the shard, and the thread that works on the record
   * @param name tells it from the others of that home
   */
  record Key(ShardKey home, String name) {
    /** For a dialog's record. No part of a dialog's id holds a space. */
    public static Key of(ShardKey home, DialogId dialog) {
      return new Key(home, dialog.callId() + " " + dialog.localTag() + " " + dialog.remoteTag());
    }
  }

  Key key();
}
