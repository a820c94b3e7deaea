/** Something that no run changes, such as code. A state mentions it by its number. */
export class Fixed {
  private static count = 0;
  readonly uid = Fixed.count++;
}
