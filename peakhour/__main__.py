from peakhour.cli import main

raise SystemExit(main())
