purpose: fixture
