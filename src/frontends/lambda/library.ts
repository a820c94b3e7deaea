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
(define (${member} item items . test)
  (let loop ((items items))
    (cond ((null? items) #f)
          ((if (null? test) (${same} item (car items)) ((car test) item (car items))) items)
          (else (loop (cdr items))))))
(define (${assoc} key entries . test)
  (let loop ((entries entries))
    (cond ((null? entries) #f)
          ((if (null? test) (${same} key (caar entries)) ((car test) key (caar entries))) (car entries))
          (else (loop (cdr entries))))))`;

/** Binds `start` and `end` from the optional arguments in `range`, which must lie within `length`. */
const within = (length: string, body: string): string => `
  (let ((start (if (null? range) 0 (car range))) (end (if (or (null? range) (null? (cdr range))) ${length} (cadr range))))
    (unless (or (null? range) (<= 0 start end ${length})) (%fail "the range is outside the" ${length} "items"))
    ${body})`;

const printer = (name: string): string => `(define (${name} item . more) (%%${name} item))`;

const COMPARISONS = ["", "string", "char"].flatMap((type) =>
  ["=", "<", ">", "<=", ">="].map((sign) => (type ? `${type}${sign}?` : sign)),
);

const text = (): string => `
${folded("+", "0")} ${folded("-", "0")} ${folded("*", "1")} ${folded("/", "1")} ${folded("string-append", '""')}
${folded("bitwise-and", "-1")} ${folded("bitwise-ior", "0")} ${folded("bitwise-xor", "0")}
${["display", "displayln", "write", "print", "a/log"].map(printer).join("")}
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

(define (newline . port) (%%newline))
(define (random . limit) (%%random (if (null? limit) 1.0 (car limit))))
(define (atan y . x) (if (null? x) (%%atan y) (%angle y (car x))))
(define (log n . base) (if (null? base) (%%log n) (/ (%%log n) (%%log (car base)))))
(define (number->string n . radix) (if (or (null? radix) (eqv? (car radix) 10)) (%%number->string n) (%to-radix n (car radix))))
(define (string->number text . radix)
  (if (or (null? radix) (eqv? (car radix) 10)) (%%string->number text) (%from-radix text (car radix))))

(define (exact-integer? n) (and (integer? n) (%exact? n)))
(define (abs n) (if (< n 0) (- n) n))
(define (square n) (* n n))
(define (inexact? n) (not (exact? n)))
(define (%gcd a b) (if (= b 0) (abs a) (%gcd b (remainder a b))))
(define (gcd . numbers) (%fold %gcd 0 numbers))
(define (lcm . numbers) (%fold (lambda (a b) (if (= 0 (* a b)) 0 (quotient (abs (* a b)) (%gcd a b)))) 1 numbers))

(define (equal? a b)
  (cond ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((vector? a) (and (vector? b) (equal? (vector->list a) (vector->list b))))
        (else (%same-scalar a b))))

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
(define (list-copy items) (if (pair? items) (cons (car items) (list-copy (cdr items))) items))
(define (list-set! items n item) (set-car! (list-tail items n) item))
(define (list-tail items n) (if (= n 0) items (list-tail (cdr items) (- n 1))))
(define (list-ref items n) (car (list-tail items n)))
(define (last-pair items) (if (pair? (cdr items)) (last-pair (cdr items)) items))
(define (last items) (car (last-pair items)))
(define (first items) (car items))
(define (second items) (cadr items))
(define (third items) (caddr items))
(define (rest items) (cdr items))
(define (empty? items) (null? items))
(define (iota n . more)
  (if (< n 0) (%fail "iota expects a count of 0 or more, but got" n))
  (let ((start (if (null? more) 0 (car more))) (step (if (or (null? more) (null? (cdr more))) 1 (cadr more))))
    (let loop ((n (- n 1)) (items '())) (if (< n 0) items (loop (- n 1) (cons (+ start (* n step)) items))))))
(define (make-list n . fill) (vector->list (make-vector n (if (null? fill) 0 (car fill)))))

(define (%map procedure items)
  (if (null? items) '() (let ((item (procedure (car items)))) (cons item (%map procedure (cdr items))))))
(define (%rows lists) (if (any null? lists) '() (cons (%map car lists) (%rows (%map cdr lists)))))
(define (map procedure items . more)
  (if (null? more) (%map procedure items) (%map (lambda (row) (apply procedure row)) (%rows (cons items more)))))
(define (%each procedure items) (unless (null? items) (procedure (car items)) (%each procedure (cdr items))))
(define (for-each procedure items . more)
  (if (null? more) (%each procedure items) (%each (lambda (row) (apply procedure row)) (%rows (cons items more)))))
(define (filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))
(define (find keep? items) (cond ((null? items) #f) ((keep? (car items)) (car items)) (else (find keep? (cdr items)))))
(define (any test items) (and (not (null? items)) (or (test (car items)) (any test (cdr items)))))
(define (every test items)
  (cond ((null? items) #t) ((null? (cdr items)) (test (car items))) (else (and (test (car items)) (every test (cdr items))))))
(define (%fold step result items) (if (null? items) result (%fold step (step result (car items)) (cdr items))))
(define (fold-left combine result items . more)
  (if (null? more)
      (%fold combine result items)
      (%fold (lambda (result row) (apply combine result row)) result (%rows (cons items more)))))
(define (foldl combine result items . more)
  (if (null? more)
      (%fold (lambda (result item) (combine item result)) result items)
      (%fold (lambda (result row) (apply combine (append row (list result)))) result (%rows (cons items more)))))
(define (fold combine result . lists) (apply foldl combine result lists))
(define (fold-right combine result items . more)
  (if (null? more)
      (%fold (lambda (result item) (combine item result)) result (reverse items))
      (%fold (lambda (result row) (apply combine (append row (list result)))) result (reverse (%rows (cons items more))))))
(define (foldr combine result . lists) (apply fold-right combine result lists))
(define (reduce combine result items) (if (null? items) result (foldl combine (car items) (cdr items))))
(define (sort items less?)
  (define (insert sorted item)
    (if (or (null? sorted) (less? item (car sorted))) (cons item sorted) (cons (car sorted) (insert (cdr sorted) item))))
  (%fold insert '() items))

(define (vector->list items . range) ${within(
  "(vector-length items)",
  `(let loop ((index (- end 1)) (done '())) (if (< index start) done (loop (- index 1) (cons (%vector-ref items index) done))))`,
)})
(define (list->vector items)
  (if (null? items)
      (vector)
      (let ((result (make-vector (length items) (car items))))
        (let loop ((index 0) (items items))
          (if (null? items) result (begin (%vector-set! result index (car items)) (loop (+ index 1) (cdr items))))))))
(define (vector-fill! items value . range)
  ${within("(vector-length items)", "(do ((index start (+ index 1))) ((>= index end)) (%vector-set! items index value))")})
(define (vector-for-each procedure items . more)
  (if (null? more)
      (do ((index 0 (+ index 1))) ((>= index (vector-length items))) (procedure (%vector-ref items index)))
      (apply for-each procedure (%map vector->list (cons items more)))))
(define (vector-map procedure items . more)
  (list->vector (if (null? more) (%map procedure (vector->list items)) (apply map procedure (%map vector->list (cons items more))))))
(define (vector-copy items . range) (list->vector (if (null? range) (vector->list items) (apply vector->list items range))))
(define (vector-append . vectors) (list->vector (apply append (%map vector->list vectors))))

(define (string->list whole . range) ${within(
  "(string-length whole)",
  `(let loop ((index (- end 1)) (done '())) (if (< index start) done (loop (- index 1) (cons (string-ref whole index) done))))`,
)})
(define (list->string characters)
  (%fold (lambda (whole item) (char->integer item) (string-append whole (%show item))) "" characters))
(define (string . characters) (list->string characters))
(define (make-string n . fill) (list->string (make-list n (if (null? fill) #\\space (car fill)))))
(define (string-copy whole . range) ${within("(string-length whole)", "(substring whole start end)")})
(define (char-upcase letter) (string-ref (string-upcase (string letter)) 0))
(define (char-downcase letter) (string-ref (string-downcase (string letter)) 0))
(define (char-alphabetic? letter) (not (eqv? (char-upcase letter) (char-downcase letter))))
(define (char-numeric? letter) (char<=? #\\0 letter #\\9))
(define (char-whitespace? letter) (or (char=? letter #\\space) (char<=? #\\tab letter #\\return)))

(define (%text item quoted?)
  (cond ((pair? item)
         (let loop ((items (cdr item)) (whole (string-append "(" (%text (car item) quoted?))))
           (cond ((null? items) (string-append whole ")"))
                 ((pair? items) (loop (cdr items) (string-append whole " " (%text (car items) quoted?))))
                 (else (string-append whole " . " (%text items quoted?) ")")))))
        ((vector? item) (string-append "#" (%text (vector->list item) quoted?)))
        ((and quoted? (string? item)) (%quote item))
        ((and quoted? (char? item)) (string-append "#\\\\" (%show item)))
        (else (%show item))))
(define (format template . items)
  (let loop ((letters (string->list (if (string? template) template (car items))))
             (items (if (string? template) items (cdr items)))
             (whole ""))
    (cond ((null? letters) (if (null? items) whole (%fail "format has no directive for" (car items))))
          ((not (eqv? (car letters) #\\~)) (loop (cdr letters) items (string-append whole (%show (car letters)))))
          (else (case (char-downcase (cadr letters))
                  ((#\\a #\\d #\\s)
                   (loop (cddr letters) (cdr items) (string-append whole (%text (car items) (eqv? (cadr letters) #\\s)))))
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
