format: jb-book
root: chapters/introduction
parts:
  - caption: I. The isoparametric idea
    numbered: 2
    chapters:
      - file: chapters/line-elements
      - file: chapters/quadrilateral-map
      - file: chapters/jacobian
      - file: chapters/strains
      - file: chapters/gauss-quadrature
  - caption: II. The bilinear quadrilateral
    numbered: 2
    chapters:
      - file: chapters/stiffness-matrix
      - file: chapters/rectangle-and-trapezoid
      - file: chapters/zero-energy-modes
      - file: chapters/forces-and-stresses
      - file: chapters/your-own-program
      - file: chapters/finding-a-point
  - caption: III. Richer elements
    numbered: 2
    chapters:
      - file: chapters/bubbles-and-locking
      - file: chapters/nine-and-eight-nodes
      - file: chapters/distortion
      - file: chapters/triangles-and-solids
  - caption: IV. Weighted integration
    numbered: 2
    chapters:
      - file: chapters/midpoint-rule
      - file: chapters/richardson
      - file: chapters/graded-plates
      - file: chapters/claims-on-trial
      - file: chapters/beyond-the-paper
  - caption: V. In practice
    numbered: 2
    chapters:
      - file: chapters/locking-cures
      - file: chapters/your-own-mesh
      - file: chapters/testing-your-element
      - file: chapters/fast-assembly
      - file: chapters/solving-the-equations
  - caption: Appendices
    chapters:
      - file: chapters/ledger
      - file: chapters/errata
      - file: chapters/coverage
      - file: chapters/notation
      - file: chapters/api
      - file: chapters/bibliography
  - caption: Manual
    chapters:
      - file: docs/models
      - file: docs/mesh-files
      - file: docs/checking-an-element
      - file: docs/performance
      - file: docs/teaching
      - file: docs/publishing
      - file: docs/writing-a-chapter
