/** The standard procedures that are written in λα itself, so that the machine needs no rules for lists. */
import type { Location } from "../../support/location.js";
import { type Datum, read } from "./reader.js";

// Where a builtin takes any number of operands, a call of it expands in place, and its definition here serves when
// it is passed as a value. Inside such a definition the name means the builtin again, through the prefix `%%`.
const folded = (name: string, unit: string): string => `
(define (${name} . items)
  (cond ((null? items) (%%${name}))
        ((null? (cdr items)) (%%${name} ${unit} (car items)))
        (else (let loop ((result (car items)) (items (cdr items)))
                (if (null? items) result (loop (%%${name} result (car items)) (cdr items)))))))`;

const chained = (name: string): string => `
(define (${name} first . others)
  (let loop ((left first) (others others))
    (or (null? others) (and (%%${name} left (car others)) (loop (car others) (cdr others))))))`;

const extreme = (name: string, beats: string): string => `
(define (${name} first . others)
  (let loop ((best (+ first)) (others others))
    (if (null? others)
        best
        (let* ((next (car others)) (winner (if (${beats} next best) next best)))
          (loop (if (and (exact? next) (exact? best)) winner (inexact winner)) (cdr others))))))`;

const searches = (member: string, assoc: string, same: string): string => `
(define (${member} item items)
  (cond ((null? items) #f) ((${same} item (car items)) items) (else (${member} item (cdr items)))))
(define (${assoc} key entries)
  (cond ((null? entries) #f) ((${same} key (caar entries)) (car entries)) (else (${assoc} key (cdr entries)))))`;

const COMPARISONS = ["", "string", "char"].flatMap((type) =>
  ["=", "<", ">", "<=", ">="].map((sign) => (type ? `${type}${sign}?` : sign)),
);

const text = (): string => `
${folded("+", "0")} ${folded("-", "0")} ${folded("*", "1")} ${folded("/", "1")} ${folded("string-append", '""')}
${COMPARISONS.map(chained).join("")}
${extreme("min", "<")} ${extreme("max", ">")}
${searches("memq", "assq", "eq?")} ${searches("memv", "assv", "eqv?")} ${searches("member", "assoc", "equal?")}

(define (%arguments->list arguments)
  (let loop ((index (- (%argument-count arguments) 1)) (items '()))
    (if (< index 0) items (loop (- index 1) (cons (%argument arguments index) items)))))
(define (apply procedure first . others)
  (let ((items (let join ((item first) (others others))
                 (if (null? others) item (cons item (join (car others) (cdr others)))))))
    (if (null? items)
        (procedure)
        (let ((arguments (%make-arguments (length items) (car items))))
          (do ((index 0 (+ index 1)) (items items (cdr items))) ((null? items) (%spread procedure arguments))
            (%argument-set! arguments index (car items)))))))
(define (list . items) items)
(define (vector . items) (list->vector items))
(define (void . items) (%%void))
(define (error . parts) (if (null? parts) (%%error) (%%error (car parts))))
(define (assert test . parts) (%%assert test))
(define (make-vector size . fill) (if (null? fill) (%%make-vector size) (%%make-vector size (car fill))))
(define (substring whole start . end) (if (null? end) (%%substring whole start) (%%substring whole start (car end))))

(define (abs n) (if (< n 0) (- n) n))
(define (square n) (* n n))
(define (inexact? n) (not (exact? (+ n))))
(define (%gcd a b) (if (= b 0) (abs a) (%gcd b (remainder a b))))
(define (gcd . numbers) (fold-left %gcd 0 numbers))
(define (lcm . numbers) (fold-left (lambda (a b) (if (= 0 (* a b)) 0 (quotient (abs (* a b)) (%gcd a b)))) 1 numbers))

(define (equal? a b)
  (cond ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((vector? a) (and (vector? b) (equal? (vector->list a) (vector->list b))))
        (else (eqv? a b))))

(define (list? items) (if (pair? items) (list? (cdr items)) (null? items)))
(define (length items) (let loop ((items items) (n 0)) (if (null? items) n (loop (cdr items) (+ n 1)))))
(define (reverse items)
  (let loop ((items items) (done '())) (if (null? items) done (loop (cdr items) (cons (car items) done)))))
(define (append . lists)
  (let join ((lists lists))
    (cond ((null? lists) '())
          ((null? (cdr lists)) (car lists))
          (else (let ((tail (join (cdr lists))))
                  (let copy ((items (car lists))) (if (null? items) tail (cons (car items) (copy (cdr items))))))))))
(define (list-copy items) (append items '()))
(define (list-tail items n) (if (= n 0) items (list-tail (cdr items) (- n 1))))
(define (list-ref items n) (car (list-tail items n)))
(define (last-pair items) (if (pair? (cdr items)) (last-pair (cdr items)) items))
(define (last items) (car (last-pair items)))
(define (first items) (car items))
(define (second items) (cadr items))
(define (third items) (caddr items))
(define (rest items) (cdr items))
(define (empty? items) (null? items))
(define (iota n) (let loop ((n (- n 1)) (items '())) (if (< n 0) items (loop (- n 1) (cons n items)))))
(define (make-list n item) (if (<= n 0) '() (cons item (make-list (- n 1) item))))

(define (%map procedure items)
  (if (null? items) '() (let ((item (procedure (car items)))) (cons item (%map procedure (cdr items))))))
(define (%rows lists) (if (memq '() lists) '() (cons (%map car lists) (%rows (%map cdr lists)))))
(define (map procedure items . more)
  (if (null? more) (%map procedure items) (%map (lambda (row) (apply procedure row)) (%rows (cons items more)))))
(define (%each procedure items) (unless (null? items) (procedure (car items)) (%each procedure (cdr items))))
(define (for-each procedure items . more)
  (if (null? more) (%each procedure items) (%each (lambda (row) (apply procedure row)) (%rows (cons items more)))))
(define (filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))
(define (fold-left combine result items)
  (if (null? items) result (fold-left combine (combine result (car items)) (cdr items))))
(define (fold-right combine result items)
  (if (null? items) result (combine (car items) (fold-right combine result (cdr items)))))
(define (foldl combine result items) (fold-left (lambda (result item) (combine item result)) result items))
(define (foldr combine result items) (fold-right combine result items))

(define (vector->list items)
  (let loop ((index (- (vector-length items) 1)) (done '()))
    (if (< index 0) done (loop (- index 1) (cons (%vector-ref items index) done)))))
(define (list->vector items)
  (if (null? items)
      (vector)
      (let ((result (make-vector (length items) (car items))))
        (let loop ((index 0) (items items))
          (if (null? items) result (begin (%vector-set! result index (car items)) (loop (+ index 1) (cdr items))))))))
(define (vector-fill! items value)
  (do ((index 0 (+ index 1))) ((>= index (vector-length items))) (%vector-set! items index value)))
(define (vector-for-each procedure items)
  (do ((index 0 (+ index 1))) ((>= index (vector-length items))) (procedure (%vector-ref items index))))
(define (vector-map procedure items) (list->vector (%map procedure (vector->list items))))
(define (vector-copy items) (list->vector (vector->list items)))

(define (string->list whole)
  (let loop ((index (- (string-length whole) 1)) (done '()))
    (if (< index 0) done (loop (- index 1) (cons (string-ref whole index) done)))))
(define (list->string characters) (fold-left (lambda (whole item) (string-append whole (%show item))) "" characters))
(define (string . characters) (list->string characters))
(define (format template . items)
  (let loop ((letters (string->list (if (string? template) template (car items))))
             (items (if (string? template) items (cdr items)))
             (whole ""))
    (cond ((null? letters) whole)
          ((not (eqv? (car letters) #\\~)) (loop (cdr letters) items (string-append whole (%show (car letters)))))
          (else (case (cadr letters)
                  ((#\\a #\\A #\\s #\\S #\\d) (loop (cddr letters) (cdr items) (string-append whole (%show (car items)))))
                  ((#\\% #\\n) (loop (cddr letters) items (string-append whole "\\n")))
                  ((#\\~) (loop (cddr letters) items (string-append whole "~")))
                  (else (%fail "format does not know the directive" (cadr letters))))))))
`;

let definitions: Map<string, Datum> | undefined;

function parsed(): Map<string, Datum> {
  definitions ??= new Map(
    read({ file: "library", text: text() }).data.map((definition) => {
      const header = definition.kind === "list" ? definition.items[1] : undefined;
      const name = header?.kind === "list" ? header.items[0] : undefined;
      return [name?.kind === "name" ? name.name : "", definition];
    }),
  );
  return definitions;
}

export function libraryNames(): string[] {
  return [...parsed().keys()];
}

/** The `define` form of a library procedure, with every part placed at `span`. */
export function libraryDefinition(name: string, span: Location): Datum | undefined {
  const place = (datum: Datum): Datum =>
    datum.kind === "list"
      ? { ...datum, span, items: datum.items.map(place), tail: datum.tail && place(datum.tail) }
      : { ...datum, span };
  const definition = parsed().get(name);
  return definition && place(definition);
}
