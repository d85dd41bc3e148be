/**
 * The bytes that state is stored and sent as: the protobuf wire format, with each record's field
 * numbers written out in its {@link org.locsip.store.format.Format}.
 *
 * <p>A number never changes its meaning. To extend a record, give the new field the next number and
 * let it be absent: an older reader skips it, and a newer one reads an older record.
 */
package org.locsip.store.format;
