package org.locsip.notifier.state;

import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogId;

/** An immutable record that outlives the process. */
public interface Stored {
  /**
   * What a record is kept under.
   *
   * @param home whose thread works on the record, and so in which shard it is
   * @param name tells it from the others of that home
   */
  record Key(UserId home, String name) {
    /** For a dialog's record. No part of a dialog's id holds a space. */
    public static Key of(UserId home, DialogId dialog) {
      return new Key(home, dialog.callId() + " " + dialog.localTag() + " " + dialog.remoteTag());
    }
  }

  Key key();
}
